% Step 1: the distinct-letter property.
% Each position in the tuple (w1, ..., wn) becomes a letter of its own, numbered from 1.
% The homomorphism h of the paper maps it back to its message.

word_length(Channel, Word, Length) :-
    bound_letter(Channel, Word, Length, _), not bound_letter(Channel, Word, Length + 1, _).

% A channel in a ring gets its letters from rings.lp instead.
by_words(Channel) :- bound(Channel, _), not ring_slots(Channel, _).

letters_before(Channel, 1, 0) :- by_words(Channel).
letters_before(Channel, Word + 1, Before + Length) :-
    letters_before(Channel, Word, Before), word_length(Channel, Word, Length).

numbered(Channel, Word, Position, Message, Before + Position) :-
    bound_letter(Channel, Word, Position, Message), letters_before(Channel, Word, Before).

% The new language is the inverse image of the bound, inside w1* ... wn*. In the state
% at(State, Word, Read), the bound's automaton is in State, with Read letters of a Word begun.
candidate_state(Channel, at(0, 1, 0)) :- by_words(Channel).
candidate_state(Channel, To) :- candidate_edge(Channel, _, _, To).

% A word that is begun goes on.
candidate_edge(Channel, at(State, Word, Read), Letter, at(Next, Word, (Read + 1) \ Length)) :-
    candidate_state(Channel, at(State, Word, Read)), Read > 0,
    numbered(Channel, Word, Read + 1, Message, Letter),
    bound_edge(Channel, State, Message, Next), word_length(Channel, Word, Length).

% Between words, the same word or any later one may begin.
candidate_edge(Channel, at(State, Word, 0), Letter, at(Next, Later, 1 \ Length)) :-
    candidate_state(Channel, at(State, Word, 0)), bound_edge(Channel, State, Message, Next),
    numbered(Channel, Later, 1, Message, Letter), Later >= Word,
    word_length(Channel, Later, Length).

language_accepting(Channel, at(State, Word, 0)) :-
    candidate_state(Channel, at(State, Word, 0)), bound_accepting(Channel, State).
language_accepting(Channel, at(State, Word, Read)) :-
    candidate_state(Channel, at(State, Word, Read)), bound_accepting(Channel, State),
    open_ended(Channel).

% Only states on the way to acceptance stay, and only the letters that they use.
completable(Channel, State) :- language_accepting(Channel, State).
completable(Channel, From) :- candidate_edge(Channel, From, _, To), completable(Channel, To).

language_initial(Channel, at(0, 1, 0)) :- by_words(Channel).
language_edge(Channel, From, Letter, To) :-
    candidate_edge(Channel, From, Letter, To), completable(Channel, To).

word_letter(Channel, Word, Position, Letter) :-
    numbered(Channel, Word, Position, _, Letter), language_edge(Channel, _, Letter, _).
letter(Channel, Letter, Message) :-
    word_letter(Channel, Word, Position, Letter), bound_letter(Channel, Word, Position, Message).

% Without a bound, messages can only be counted, which loses their order. A guide keeps some of
% it: a message gets one letter for each of the guide's states that can read it.
% A channel without order has none to lose, and a guide would impose one.
guided(Channel) :-
    guide_edge(Channel, _, _, _), not without_order(Channel), not ring_slots(Channel, _).
letter(Channel, any(Message), Message) :-
    message(Channel, Message), not bound(Channel, _), not guided(Channel),
    not ring_slots(Channel, _).
letter(Channel, after(From, Message), Message) :-
    guided(Channel), guide_edge(Channel, From, Message, _).

language_initial(Channel, 0) :- guided(Channel).
language_edge(Channel, From, after(From, Message), To) :-
    guided(Channel), guide_edge(Channel, From, Message, To).

% Under an output bound, a message that is never received may be anything.
letter(Channel, unread(Message), Message) :- bound(Channel, output), message(Channel, Message).
unread_letter(Channel, unread(Message)) :- letter(Channel, unread(Message), _).

% The machine under the inverse of h: one transition for each letter that stands for its message.
relabelled(Process, From, tau, To) :- transition(Process, From, tau, To).
relabelled(Process, From, send(Channel, Letter), To) :-
    transition(Process, From, send(Channel, Message), To), letter(Channel, Letter, Message).
relabelled(Process, From, receive(Channel, Letter), To) :-
    transition(Process, From, receive(Channel, Message), To), letter(Channel, Letter, Message),
    not unread_letter(Channel, Letter).

% A lost message is a send that leaves the channel as it was.
relabelled(Process, From, lose(Channel, Message), To) :-
    transition(Process, From, send(Channel, Message), To),
    lossy(Channel), not medium(medium(Channel)).

% But an input bound counts lost messages too. There they enter the channel, and one more
% process, the medium, takes them out when they come first.
medium(medium(Channel)) :- lossy(Channel), bound(Channel, input), by_words(Channel).
relabelled(medium(Channel), ready, receive(Channel, Letter), ready) :-
    medium(medium(Channel)), letter(Channel, Letter, _).

starts(Process, State) :- initial(Process, State).
starts(Medium, ready) :- medium(Medium).
