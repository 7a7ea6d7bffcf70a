# Selective repeat over channels that lose messages. Both sides have a window of W frames, numbered
# modulo M. The receiver keeps frames that come out of order, and acknowledges each by itself.
#
# A fault: with --set M=3, or any M below 2W, an old frame falls into the receiver's new window.
version: 2
constants: {W: 2, M: 2 * W}
types: {Seq: 0..M - 1}
messages: {frame: [Seq], ack: [Seq]}
channels: {data: {lossy: true}, acks: {lossy: true}}

processes:
  sender:
    variables:
      # The oldest outstanding frame, how many there are, and which of them are acknowledged.
      base: Seq
      out: 0..W
      acked[Seq]: bool
    initial: run
    transitions:
      # Send a new frame, or repeat one that is not acknowledged.
      - run -> run: if out < W; data!frame((base + out) % M); out := out + 1
      - run -> run: choose n in Seq; if (n - base) % M < out and not acked[n]; data!frame(n)
      - run -> run: acks?ack(n); acked[n] := acked[n] or (n - base) % M < out
      # Slide the window.
      - run -> run: if acked[base]; acked[base] := false; base := (base + 1) % M; out := out - 1
  receiver:
    variables:
      next: Seq
      last: Seq
      have[Seq]: bool
    initial: wait
    transitions:
      # Keep a frame if it is in the window, deliver what is now in order, and acknowledge it.
      - wait -> slide: data?frame(n); have[n] := have[n] or (n - next) % M < W; last := n
      - slide -> slide: if have[next]; have[next] := false; next := (next + 1) % M
      - slide -> wait: if not have[next]; acks!ack(last); last := 0

queries:
  # The receiver keeps a frame that is not outstanding.
  stale:
    ask: reach
    where: any(receiver.have[n] and (n - sender.base) % M >= sender.out for n in Seq)
    expect: no
  deadlock: {ask: deadlock, expect: no}
