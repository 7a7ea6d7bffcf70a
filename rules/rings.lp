% Step 1, for a channel in a ring buffer.
% Sender and receiver each go round the slots, and a message gets one letter for each slot.
% The capacity keeps the sender from lapping the receiver. So a slot holds at most one message, and
% counting the letters loses no order. With only one kind of message, one slot does for all.

ring_slot(Channel, 0..Slots - 1) :- ring_slots(Channel, Slots).

letter(Channel, slot(Slot, Message), Message) :- ring_slot(Channel, Slot), message(Channel, Message).

language_initial(Channel, 0) :- ring_slots(Channel, _).
language_edge(Channel, Slot, slot(Slot, Message), (Slot + 1) \ Slots) :-
    ring_slots(Channel, Slots), letter(Channel, slot(Slot, Message), _).
language_accepting(Channel, Slot) :- ring_slot(Channel, Slot).
