# The alternating bit protocol: reliable delivery over two channels that lose messages.
#
# The sender stamps each frame with one bit, and repeats it until that bit comes back. The
# receiver delivers a frame only if it has the bit that is due, and acknowledges every frame.
# Nothing limits the repeats, so both channels grow without limit.
name: alternating-bit

channels:
  data: {lossy: true}
  acks: {lossy: true}

processes:
  sender:
    initial: ready0
    transitions:
      - ready0 -> waiting0: data!frame0     # take the next item from the user
      - waiting0 -> waiting0: data!frame0   # time out and repeat
      - waiting0 -> waiting0: acks?ack1     # a late answer to the frame before
      - waiting0 -> ready1: acks?ack0

      - ready1 -> waiting1: data!frame1
      - waiting1 -> waiting1: data!frame1
      - waiting1 -> waiting1: acks?ack0
      - waiting1 -> ready0: acks?ack1

  receiver:
    initial: expect0
    transitions:
      - expect0 -> deliver0: data?frame0
      - deliver0 -> expect1: acks!ack0
      - expect0 -> expect0: data?frame1 acks!ack1   # a repeat: answer it, and drop it

      - expect1 -> deliver1: data?frame1
      - deliver1 -> expect0: acks!ack1
      - expect1 -> expect1: data?frame0 acks!ack0

queries:
  # The sender moves on from an item that the receiver never got.
  item_lost:
    ask: reach
    any:
      - state: {sender: ready1, receiver: expect0}
      - state: {sender: ready0, receiver: expect1}
    expect: no

  # The receiver delivers a frame other than the one that the sender is working on.
  stale_delivery:
    ask: reach
    any:
      - state: {receiver: deliver0, sender: [ready0, ready1, waiting1]}
      - state: {receiver: deliver1, sender: [ready0, ready1, waiting0]}
    expect: no

  # Why one bit is enough: the frames in flight change their bit at most once.
  three_generations:
    ask: reach
    contents: {data: frame0+ frame1+ frame0 _* | frame1+ frame0+ frame1 _*}
    expect: no

  deadlock: {ask: deadlock, expect: no}
  reception: {ask: reception, expect: no}
  unbounded: {ask: unbounded, expect: yes}

  # Whatever has been lost so far, another item can still be delivered.
  can_deliver: {ask: recovers, state: {receiver: [deliver0, deliver1]}, expect: yes}

  # But it need not be: weak fairness, the default, lets a channel lose every frame.
  delivers_anyway:
    ask: ltl
    formula: always(eventually(receiver@deliver0 or receiver@deliver1))
    expect: no

  # Under strong fairness, what is sent again and again gets through in the end.
  delivers:
    ask: ltl
    formula: always(eventually(receiver@deliver0 or receiver@deliver1))
    fairness: strong
    expect: yes
