# Ricart and Agrawala's mutual exclusion. A node stamps its request with its clock, and enters once
# all others have replied. Here each node enters once, which keeps the clocks finite.
#
# A fault: with --set TIES=0, two nodes with equal stamps each let the other in.
version: 2
constants: {N: 2, TIES: 1}
types: {Id: 1..N, Stamp: 0..N}
messages: {request: [Stamp]}
channels:
  # From the first index to the second.
  link[Id][Id]: {}

processes:
  node[i in Id]:
    variables:
      clock: Stamp
      replies: 0..N - 1
      deferred[Id]: bool
    initial: idle
    final: [done]
    transitions:
      # A node that does not want to enter replies at once.
      - idle -> idle: >-
          choose j in Id; link[j][i]?request(t); clock := max(clock, t); link[i][j]!reply
      - idle -> waiting: clock := clock + 1; link[i][j]!request(clock) for j in Id if j != i
      # Of two requests, the earlier stamp goes first, and then the smaller number.
      - waiting -> waiting: >-
          choose j in Id; link[j][i]?request(t);
          if t < clock or (t == clock and (j < i or TIES == 0)); link[i][j]!reply
      - waiting -> waiting: >-
          choose j in Id; link[j][i]?request(t);
          if t > clock or (t == clock and j > i and TIES == 1); deferred[j] := true
      - waiting -> waiting: choose j in Id; link[j][i]?reply; replies := replies + 1
      - waiting -> critical: if replies == N - 1; replies := 0; clock := 0
      # On leaving, send the replies that were held back.
      - critical -> done: >-
          link[i][j]!reply for j in Id if deferred[j]; deferred[j] := false for j in Id
      - done -> done: choose j in Id; link[j][i]?request(_); link[i][j]!reply

queries:
  both_inside:
    ask: reach
    where: any(node[a]@critical and node[b]@critical for a in Id for b in Id if a < b)
    expect: no
  deadlock: {ask: deadlock, expect: no}
  # Whoever asks gets in.
  admitted:
    ask: ltl
    formula: all(always(node[i]@waiting -> eventually(node[i]@critical)) for i in Id)
    expect: yes
