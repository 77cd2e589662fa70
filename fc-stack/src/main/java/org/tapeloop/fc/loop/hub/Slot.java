package org.tapeloop.fc.loop.hub;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Frame;

/**
 * One place in the hub's ring. As a {@link WordSink} it takes what comes from upstream and gives it to the port or
 * fibre in the slot. The {@code emit} methods pass what that sends on to the next slot.
 */
abstract class Slot implements WordSink {
    static final int IDLE = OrderedSet.IDLE.word();
    static final int OLS = OrderedSet.OLS.word();

    final Hub hub;
    final String name;
    final InitProgress init = new InitProgress();
    private final RecentFrames recent = new RecentFrames();

    /** Null while the slot is in the loop. */
    @Nullable
    Bypass bypass = Bypass.OFFLINE;

    /** The next slot downstream that is in the loop. */
    Slot next = this;

    /** The fill word or primitive sequence that the port or fibre is sending. */
    int emitted = OLS;

    /** The fill word or primitive sequence that the port or fibre is receiving. */
    int given = OLS;

    Slot(Hub hub, String name) {
        this.hub = hub;
        this.name = name;
    }

    /** The receiver of the port or fibre in the slot. */
    abstract WordSink device();

    abstract SlotStatus status();

    abstract void setBypassedByOperator(boolean bypassed);

    /** Asks a port of this process to originate the LIP for this change; false if there is none that can. */
    boolean originate(RingChange change) {
        return false;
    }

    /** Asks a port of this process to drain the loop and then run {@code then}; false if there is none that can. */
    boolean drainLoop(Runnable then) {
        return false;
    }

    /** False if the slot is known to repeat everything, and so can never take a LIP off the loop. */
    boolean takesPart() {
        return true;
    }

    final boolean isInserted() {
        return bypass == null;
    }

    static boolean isLip(int word) {
        return OrderedSet.LIP.matches(word);
    }

    @Override
    public void hold(int word) {
        if (word != given) {
            if (isLip(word) && !isLip(given) && isInserted()) {
                init.onLip();
                recent.clear();
            }
            given = word;
            device().hold(word);
        }
    }

    @Override
    public void signal(int word) {
        device().signal(word);
    }

    @Override
    public void ready(int count) {
        device().ready(count);
    }

    @Override
    public void frame(Frame frame) {
        init.onFrame(frame, false);
        if (hub.isTapped(frame)) {
            recent.add(frame);
        }
        device().frame(frame);
    }

    void emitHold(int word) {
        if (isLip(word) && !isLip(emitted)) {
            init.onLip();
        }
        emitted = word;
        next.hold(word);
    }

    void emitSignal(int word) {
        boolean initialized = init.endsWith(word);
        next.signal(word);
        if (initialized) {
            onInitialized();
        }
    }

    void emitReady(int count) {
        next.ready(count);
    }

    void emitFrame(Frame frame) {
        init.onFrame(frame, true);
        if (hub.isTapped(frame) && !recent.remove(frame)) {
            hub.tap(frame);
        }
        next.frame(frame);
    }

    void onInitialized() {
        hub.onSlotInitialized();
    }

    /** Handles a word that the slot sends while it is bypassed. The right LIP gets it back into the loop. */
    abstract void onHoldWhileBypassed(int word);
}
