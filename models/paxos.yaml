# Single-decree Paxos, with P proposers, A acceptors and quorums of Q. Proposer p has the ballot p
# and prefers the value p. The ballot 0 means none.
#
# A fault: with --set A=2 --set Q=1, two quorums need not meet, and two values are decided.
version: 2
constants: {P: 2, A: 3, Q: A // 2 + 1}
types: {Proposer: 1..P, Acceptor: 1..A, Ballot: 0..P}
# A promise has the acceptor's last vote: its ballot and its value.
messages: {promise: [Ballot, Ballot], accept: [Ballot]}
channels:
  ask[Proposer][Acceptor]: {}
  answer[Acceptor][Proposer]: {}

processes:
  proposer[p in Proposer]:
    variables: {count: 0..Q, best: Ballot, value: Ballot = p}
    initial: new
    transitions:
      # Phase 1: gather a quorum of promises, and adopt the value of the latest vote among them.
      - new -> preparing: ask[p][a]!prepare for a in Acceptor
      - preparing -> preparing: >-
          if count < Q; choose a in Acceptor; answer[a][p]?promise(b, v);
          count := count + 1; value := v if b > best else value; best := max(b, best)
      # Phase 2: ask for votes, ignore late promises, and decide on a quorum.
      - preparing -> proposing: >-
          if count == Q; count := 0; best := 0; ask[p][a]!accept(value) for a in Acceptor
      - proposing -> proposing: choose a in Acceptor; answer[a][p]?promise(_, _)
      - proposing -> proposing: >-
          if count < Q; choose a in Acceptor; answer[a][p]?accepted; count := count + 1
      - proposing -> decided: if count == Q; count := 0
  acceptor[a in Acceptor]:
    variables: {promised: Ballot, voted: Ballot, value: Ballot}
    initial: run
    transitions:
      # Promise to a ballot above all before it, and vote unless promised to a higher one.
      - run -> run: >-
          choose p in Proposer; ask[p][a]?prepare; if p > promised;
          promised := p; answer[a][p]!promise(voted, value)
      - run -> run: choose p in Proposer; ask[p][a]?prepare; if p <= promised
      - run -> run: >-
          choose p in Proposer; ask[p][a]?accept(v); if p >= promised;
          promised := p; voted := p; value := v; answer[a][p]!accepted
      - run -> run: choose p in Proposer; ask[p][a]?accept(_); if p < promised

queries:
  # Two proposers decide on different values.
  disagreement:
    ask: reach
    where: >-
      any(proposer[p]@decided and proposer[q]@decided and proposer[p].value != proposer[q].value
          for p in Proposer for q in Proposer if p < q)
    expect: no
