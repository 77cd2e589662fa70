package org.tapeloop.fc.loop;

import org.tapeloop.fc.coding.OrderedSet;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/** What the parts of one loop port share: its state, its two fibres, its counters and the way up to FC-2. */
final class PortContext {
    static final int IDLE = OrderedSet.IDLE.word();
    static final int OLS = OrderedSet.OLS.word();
    static final int CLS = OrderedSet.CLS.word();

    /**
     * ARB(F0), lower in priority than any port's ARB. It keeps a fairness window open, and announces the loop master.
     */
    static final int ARB_F0 = OrderedSet.ARB.word(0xF0, 0xF0);

    final Scheduler scheduler;
    final PortSettings settings;
    final LoopListener metrics;
    final Counters<Drop> drops = new Counters<>(Drop.class);
    final Counters<LoopCount> counts = new Counters<>(LoopCount.class);
    final Upcalls upcalls;

    /** Volatile for gauges, as is {@link #alpa}. */
    volatile LoopState state = LoopState.OFFLINE;

    /** The address from the last completed initialization, or {@link Alpa#NONE} in non-participating mode. */
    volatile int alpa = Alpa.NONE;

    /** The word that holds on the inbound fibre. No signal reads as OLS. */
    int received = OLS;

    private int sent = OLS;
    private WordSink out = WordSink.NOWHERE;

    PortContext(Scheduler scheduler, PortSettings settings, LoopListener metrics) {
        this.scheduler = scheduler;
        this.settings = settings;
        this.metrics = metrics;
        upcalls = new Upcalls(scheduler);
    }

    void connect(WordSink transmitter) {
        out = transmitter;
        out.hold(sent);
    }

    /** For signals and frames; held words go through {@link #hold}. */
    WordSink out() {
        return out;
    }

    void hold(int word) {
        if (word != sent) {
            sent = word;
            out.hold(word);
        }
    }

    void drop(Frame frame, Drop reason) {
        drops.increment(reason);
        frame.release();
    }
}
