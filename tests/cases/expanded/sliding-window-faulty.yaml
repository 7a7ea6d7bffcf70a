# Go-back-N with a classic fault: a window of 2, and only 2 sequence numbers.
#
# After frames 0 and 1 the receiver expects 0 again, so it cannot tell a repeat of the old
# frame 0 from a new one. The window must be smaller than the range of numbers, as it is in
# sliding-window.yaml.
name: sliding-window-faulty

channels:
  data: {lossy: true}
  acks: {lossy: true}

processes:
  # A state names the frames that are out: out10 waits for 1 and 0. In next1, none is out.
  sender:
    initial: next0
    transitions:
      # Send a new frame, while the window has room.
      - next0 -> out0: data!frame0
      - next1 -> out1: data!frame1
      - out0 -> out01: data!frame1
      - out1 -> out10: data!frame0

      # Time out, and repeat a frame that is out.
      - out0 -> out0: data!frame0
      - out1 -> out1: data!frame1
      - out01 -> out01: data!frame0
      - out01 -> out01: data!frame1
      - out10 -> out10: data!frame1
      - out10 -> out10: data!frame0

      # Slide the window. With both frames out, one number means "both" or "neither".
      - out0 -> next1: acks?want1
      - out1 -> next0: acks?want0
      - out01 -> out1: acks?want1
      - out10 -> out0: acks?want0
      - out01 -> next0: acks?want0
      - out10 -> next1: acks?want1

      # An acknowledgement with no news.
      - out0 -> out0: acks?want0
      - out1 -> out1: acks?want1

  receiver:
    initial: expect0
    transitions:
      - expect0 -> deliver0: data?frame0
      - expect1 -> deliver1: data?frame1
      - deliver0 -> expect1: acks!want1
      - deliver1 -> expect0: acks!want0

      # A repeat, or a frame after a gap: drop it.
      - expect0 -> drop0: data?frame1
      - expect1 -> drop1: data?frame0
      - drop0 -> expect0: acks!want0
      - drop1 -> expect1: acks!want1

queries:
  # The receiver delivers a frame that is not out: an old one, mistaken for a new one.
  stale_delivery:
    ask: reach
    any:
      - state: {receiver: deliver0, sender: [next0, next1, out1]}
      - state: {receiver: deliver1, sender: [next0, next1, out0]}
    expect: yes

  # The sender takes all as delivered, while the receiver still waits for something else.
  frame_lost:
    ask: reach
    any:
      - state: {sender: next0, receiver: expect1}
      - state: {sender: next1, receiver: expect0}
    expect: yes

  deadlock: {ask: deadlock, expect: no}
