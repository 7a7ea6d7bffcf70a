# Go-back-N, a sliding window protocol, with a window of 2 and sequence numbers modulo 3.
#
# Up to two frames may be unacknowledged, and the sender may repeat them at any time. The
# receiver takes frames in order only, and answers each with the number that it expects next.
# Both channels lose messages. sliding-window-faulty.yaml has one sequence number fewer.
name: sliding-window

channels:
  data: {lossy: true}
  acks: {lossy: true}

processes:
  # A state names the frames that are out: out12 waits for 1 and 2. In next1, none is out.
  sender:
    initial: next0
    transitions:
      # Send a new frame, while the window has room.
      - next0 -> out0: data!frame0
      - next1 -> out1: data!frame1
      - next2 -> out2: data!frame2
      - out0 -> out01: data!frame1
      - out1 -> out12: data!frame2
      - out2 -> out20: data!frame0

      # Time out, and repeat a frame that is out.
      - out0 -> out0: data!frame0
      - out1 -> out1: data!frame1
      - out2 -> out2: data!frame2
      - out01 -> out01: data!frame0
      - out01 -> out01: data!frame1
      - out12 -> out12: data!frame1
      - out12 -> out12: data!frame2
      - out20 -> out20: data!frame2
      - out20 -> out20: data!frame0

      # Slide the window: "want2" acknowledges every frame before 2.
      - out0 -> next1: acks?want1
      - out1 -> next2: acks?want2
      - out2 -> next0: acks?want0
      - out01 -> out1: acks?want1
      - out12 -> out2: acks?want2
      - out20 -> out0: acks?want0
      - out01 -> next2: acks?want2
      - out12 -> next0: acks?want0
      - out20 -> next1: acks?want1

      # An acknowledgement with no news.
      - out0 -> out0: acks?want0
      - out1 -> out1: acks?want1
      - out2 -> out2: acks?want2
      - out01 -> out01: acks?want0
      - out12 -> out12: acks?want1
      - out20 -> out20: acks?want2

  receiver:
    initial: expect0
    transitions:
      - expect0 -> deliver0: data?frame0
      - expect1 -> deliver1: data?frame1
      - expect2 -> deliver2: data?frame2
      - deliver0 -> expect1: acks!want1
      - deliver1 -> expect2: acks!want2
      - deliver2 -> expect0: acks!want0

      # A repeat, or a frame after a gap: drop it.
      - expect0 -> drop0: data?frame1
      - expect0 -> drop0: data?frame2
      - expect1 -> drop1: data?frame0
      - expect1 -> drop1: data?frame2
      - expect2 -> drop2: data?frame0
      - expect2 -> drop2: data?frame1
      - drop0 -> expect0: acks!want0
      - drop1 -> expect1: acks!want1
      - drop2 -> expect2: acks!want2

queries:
  # The receiver delivers a frame that is not out: an old one, mistaken for a new one.
  stale_delivery:
    ask: reach
    any:
      - state: {receiver: deliver0, sender: [next0, next1, next2, out1, out2, out12]}
      - state: {receiver: deliver1, sender: [next0, next1, next2, out0, out2, out20]}
      - state: {receiver: deliver2, sender: [next0, next1, next2, out0, out1, out01]}
    expect: no

  # The sender takes all as delivered, while the receiver still waits for something else.
  frame_lost:
    ask: reach
    any:
      - state: {sender: next0, receiver: [expect1, expect2]}
      - state: {sender: next1, receiver: [expect0, expect2]}
      - state: {sender: next2, receiver: [expect0, expect1]}
    expect: no

  # A check on the model itself: the window fills, across the wrap from 2 to 0.
  window_wraps:
    ask: reach
    state: {sender: out20}
    contents: {data: frame2 frame0}
    expect: yes

  deadlock: {ask: deadlock, expect: no}
  unbounded: {ask: unbounded, expect: yes}
