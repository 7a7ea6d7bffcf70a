# The dining philosophers. Each fork is a process, with one mailbox for both neighbours' requests.
# The first LEFTY philosophers pick up their forks in the opposite order to the rest.
#
# A fault: with --set LEFTY=0 all reach the same way first, and deadlock with one fork each.
version: 2
constants: {N: 3, LEFTY: 1}
types: {Seat: 0..N - 1}
messages: {take: [Seat]}
channels:
  wanted[Seat]: {}
  returned[Seat]: {}
  granted[Seat]: {}

processes:
  philosopher[i in Seat]:
    initial: thinking
    transitions:
      # Two steps each: ask for a fork, and wait for it.
      - thinking -> one: wanted[(i + (1 if i < LEFTY else 0)) % N]!take(i); granted[i]?fork
      - one -> eating: wanted[(i + (0 if i < LEFTY else 1)) % N]!take(i); granted[i]?fork
      - eating -> thinking: returned[i]!fork; returned[(i + 1) % N]!fork
  fork[f in Seat]:
    initial: free
    transitions:
      # The request says where to send the fork.
      - free -> held: wanted[f]?take(p); granted[p]!fork
      - held -> free: returned[f]?fork

queries:
  # They share a fork, so they cannot both eat.
  neighbours_eat:
    ask: reach
    where: any(philosopher[i]@eating and philosopher[(i + 1) % N]@eating for i in Seat)
    expect: no
  deadlock: {ask: deadlock, expect: no}
  # Nobody starves, since each fork serves its requests in order.
  all_eat:
    ask: ltl
    formula: all(always(eventually(philosopher[i]@eating)) for i in Seat)
    expect: yes
