# Flow control by credits. The receiver has room for K items. The sender spends a credit on each
# item, and gets credits back as the receiver makes room.
#
# A fault: with --set EXTRA=1 the sender starts with too many, and the receiver overflows.
version: 2
constants: {K: 4, EXTRA: 0}
types: {Kind: [head, body]}
messages: {item: [Kind], credit: [1..2]}
channels: [data, back]

processes:
  sender:
    variables: {credits: 0..K + EXTRA = K + EXTRA}
    initial: run
    transitions:
      - run -> run: if credits > 0; choose k in Kind; data!item(k); credits := credits - 1
      - run -> run: back?credit(n); credits := credits + n
  receiver:
    # The type is the requirement: to pass K is a failure.
    variables: {held: 0..K}
    initial: run
    transitions:
      - run -> run: data?item(_); held := held + 1
      # Use up one item or two, and return as many credits.
      - run -> run: choose n in 1..2; if n <= held; back!credit(n); held := held - n

queries:
  failure: {ask: failure, expect: no}
  deadlock: {ask: deadlock, expect: no}
  # The answer also says how long each queue can get.
  unbounded: {ask: unbounded, expect: no}
