# Go-back-N over channels that lose messages. The sender has up to W frames outstanding, numbered
# modulo M. The receiver takes them only in order, and answers with the number that it wants next.
#
# A fault: with --set M=2, so that M = W, an old frame is taken for a new one.
version: 2
constants: {W: 2, M: W + 1}
types: {Seq: 0..M - 1}
messages: {frame: [Seq], want: [Seq]}
channels: {data: {lossy: true}, acks: {lossy: true}}

processes:
  sender:
    # The oldest frame that is not acknowledged, and how many are outstanding.
    variables: {base: Seq, out: 0..W}
    initial: run
    transitions:
      # Send a new frame, or time out and repeat any outstanding one.
      - run -> run: if out < W; data!frame((base + out) % M); out := out + 1
      - run -> run: choose k in 0..W - 1; if k < out; data!frame((base + k) % M)
      # An answer acknowledges every frame before `n`. One outside the window is ignored.
      - run -> run: acks?want(n); if (n - base) % M <= out; out := out - (n - base) % M; base := n
      - run -> run: acks?want(n); if (n - base) % M > out
  receiver:
    variables: {next: Seq}
    initial: wait
    transitions:
      - wait -> deliver: data?frame(n); if n == next
      - deliver -> wait: next := (next + 1) % M; acks!want(next)
      - wait -> wait: data?frame(n); if n != next; acks!want(next)

queries:
  # The receiver delivers a frame that is not outstanding.
  stale:
    ask: reach
    where: receiver@deliver and (receiver.next - sender.base) % M >= sender.out
    expect: no
  deadlock: {ask: deadlock, expect: no}
  # Neither side is ever stuck for good, whatever is lost.
  blocked: {ask: blocked, expect: no}
  # Deliveries keep coming, provided that what is sent again and again gets through in the end.
  delivers:
    ask: ltl
    formula: always(eventually(receiver@deliver))
    fairness: strong
    expect: yes
