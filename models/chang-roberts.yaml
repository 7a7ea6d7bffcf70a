# Chang and Roberts's leader election on a one-way ring. Each node sends its number round, and
# passes on only larger ones, so just the largest comes home. The numbers fall along the ring, which
# is the order that costs most messages.
#
# A larger ring: --set N=8
version: 2
constants: {N: 4}
types: {Id: 0..N - 1}
messages: {claim: [Id]}
channels:
  inbox[Id]: {}

processes:
  node[i in Id]:
    initial: asleep
    final: [leader, follower]
    transitions:
      # A node wakes by itself, or by its neighbour's claim.
      - asleep -> awake: inbox[(i - 1) % N]!claim(i)
      - asleep -> awake: inbox[i]?claim(j); inbox[(i - 1) % N]!claim(max(i, j))
      # `j` is new, so it takes the value of the field.
      - awake -> awake: inbox[i]?claim(j); if j > i; inbox[(i - 1) % N]!claim(j)
      - awake -> awake: inbox[i]?claim(j); if j < i
      # `i` is known, so this takes only the node's own claim.
      - awake -> won: inbox[i]?claim(i); inbox[(i - 1) % N]!elected
      - won -> leader: inbox[i]?elected
      - awake -> follower: inbox[i]?elected; inbox[(i - 1) % N]!elected

queries:
  # Only the largest number may win.
  wrong_leader: {ask: reach, where: "any(node[i]@won for i in Id if i < N - 1)", expect: no}
  # With `final`, every run that stops has a leader, followers and empty channels.
  deadlock: {ask: deadlock, expect: no}
  terminates: {ask: terminates, expect: yes}
  # Since every run ends, this needs no fairness.
  elects:
    ask: ltl
    formula: eventually(always(node[N - 1]@leader))
    fairness: none
    expect: yes
