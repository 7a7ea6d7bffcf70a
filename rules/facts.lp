% Step 0: the input. logicfifo writes these facts from the model. Every name is a string.

#defined process/1.          % process(Process)
#defined state/2.            % state(Process, State)
#defined initial/2.          % initial(Process, State)
#defined final/2.            % final(Process, State)
#defined transition/4.       % transition(Process, From, Action, To), where an action is
                             %   send(Channel, Message), receive(Channel, Message) or tau
#defined channel/1.          % channel(Channel)
#defined message/2.          % message(Channel, Message)
#defined lossy/1.            % lossy(Channel)
#defined channel_capacity/2. % channel_capacity(Channel, Most): a send waits while it holds so many
#defined without_order/1.    % without_order(Channel): any message that it holds can be received

% A bound is a deterministic automaton that starts in state 0, and a tuple of words.
#defined bound/2.            % bound(Channel, input or output): it restricts sends, or receives
#defined complete/1.         % complete(Channel): a run counts only with a whole word of the bound
#defined open_ended/1.       % open_ended(Channel): the last word of the tuple may be cut short
#defined bound_edge/4.       % bound_edge(Channel, From, Message, To)
#defined bound_accepting/2.  % bound_accepting(Channel, State)
#defined bound_letter/4.     % bound_letter(Channel, Word, Position, Message), both counted from 1

% A channel without a bound may have a guide: a deterministic automaton that starts in state 0
% and can read whatever the channel carries.
#defined guide_edge/4.       % guide_edge(Channel, From, Message, To)

% A channel with a small capacity may be kept in a ring buffer, which needs no bound.
#defined ring_slots/2.       % ring_slots(Channel, Slots)

#defined single_product/0.   % multiply all processes into one machine, as the paper does
