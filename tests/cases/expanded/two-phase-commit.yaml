# Two-phase commit: a coordinator and two databases run one transaction after another.
#
# The coordinator asks both to prepare, and commits only if both vote yes. It may time out and
# abort before the votes are in, so a vote can cross the decision on the wire.
name: two-phase-commit

channels: [to_a, from_a, to_b, from_b]

processes:
  coordinator:
    initial: idle
    final: [idle]
    transitions:
      - idle -> voting: to_a!prepare to_b!prepare

      # Phase one: the votes, in either order.
      - voting -> a_agreed: from_a?yes
      - voting -> b_agreed: from_b?yes
      - a_agreed -> commit: from_b?yes
      - b_agreed -> commit: from_a?yes
      - voting -> abort: from_a?no
      - voting -> abort: from_b?no
      - a_agreed -> abort: from_b?no
      - b_agreed -> abort: from_a?no
      - voting -> abort: tau                # time out
      - a_agreed -> abort: tau
      - b_agreed -> abort: tau

      # Phase two: announce the decision, and wait until both have carried it out.
      - commit -> closing_a: to_a!commit to_b!commit
      - abort -> closing_a: to_a!abort to_b!abort
      - closing_a -> closing_a: from_a?yes  # votes that came too late
      - closing_a -> closing_a: from_a?no
      - closing_a -> closing_b: from_a?done
      - closing_b -> closing_b: from_b?yes
      - closing_b -> closing_b: from_b?no
      - closing_b -> idle: from_b?done

  a:
    initial: idle
    final: [idle]
    transitions:
      - idle -> deciding: to_a?prepare
      - deciding -> prepared: from_a!yes    # a promise: from here only the coordinator decides
      - deciding -> refused: from_a!no
      - prepared -> committed: to_a?commit
      - prepared -> aborted: to_a?abort
      - refused -> aborted: to_a?abort
      - committed -> idle: from_a!done
      - aborted -> idle: from_a!done

  b:
    initial: idle
    final: [idle]
    transitions:
      - idle -> deciding: to_b?prepare
      - deciding -> prepared: from_b!yes
      - deciding -> refused: from_b!no
      - prepared -> committed: to_b?commit
      - prepared -> aborted: to_b?abort
      - refused -> aborted: to_b?abort
      - committed -> idle: from_b!done
      - aborted -> idle: from_b!done

queries:
  # One database commits a transaction that the other rolls back.
  disagreement:
    ask: reach
    any:
      - state: {a: committed, b: [refused, aborted]}
      - state: {b: committed, a: [refused, aborted]}
    expect: no

  # A check on the model itself: a transaction can go through.
  both_commit:
    ask: reach
    state: {a: committed, b: committed}
    expect: yes

  deadlock: {ask: deadlock, expect: no}
  reception: {ask: reception, expect: no}

  # No channel ever holds more than two messages.
  unbounded: {ask: unbounded, expect: no}
