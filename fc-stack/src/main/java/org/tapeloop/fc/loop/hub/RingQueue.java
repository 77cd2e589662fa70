package org.tapeloop.fc.loop.hub;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * The queue of what the slots have sent and the hub has yet to pass on. It keeps a port from being called while it is
 * still sending. It is bounded, because credit limits what ports send and a fibre's words are passed on as they come.
 */
final class RingQueue {
    /** After this many items the scheduler's other work gets a turn. */
    private static final int STEPS_A_TURN = 1 << 16;

    private enum Kind {
        HOLD,
        SIGNAL,
        READY,
        FRAME
    }

    private record Item(
            Slot from, Kind kind, int value, @Nullable Frame frame) {}

    private final Scheduler scheduler;
    private final Counters<Drop> drops;
    private final Queue<Item> items = new ArrayDeque<>();
    private boolean due;
    private boolean running;

    RingQueue(Scheduler scheduler, Counters<Drop> drops) {
        this.scheduler = scheduler;
        this.drops = drops;
    }

    /** The transmitter of a slot. {@code atOnce} passes words on inside the call, which is safe only for a fibre. */
    WordSink from(Slot slot, boolean atOnce) {
        return new WordSink() {
            @Override
            public void hold(int word) {
                add(new Item(slot, Kind.HOLD, word, null), atOnce);
            }

            @Override
            public void signal(int word) {
                add(new Item(slot, Kind.SIGNAL, word, null), atOnce);
            }

            @Override
            public void ready(int count) {
                add(new Item(slot, Kind.READY, count, null), atOnce);
            }

            @Override
            public void frame(Frame frame) {
                add(new Item(slot, Kind.FRAME, 0, frame), atOnce);
            }
        };
    }

    private void add(Item item, boolean atOnce) {
        items.add(item);
        if (running) {
            return;
        }
        if (atOnce) {
            run();
        } else {
            runSoon();
        }
    }

    private void runSoon() {
        if (!due) {
            due = true;
            scheduler.execute(() -> {
                due = false;
                run();
            });
        }
    }

    private void run() {
        running = true;
        try {
            for (int step = 0; step < STEPS_A_TURN && !items.isEmpty(); step++) {
                pass(items.remove());
            }
        } finally {
            running = false;
            if (!items.isEmpty()) {
                runSoon();
            }
        }
    }

    private void pass(Item item) {
        Slot from = item.from;
        if (from.isInserted()) {
            switch (item.kind) {
                case HOLD -> from.emitHold(item.value);
                case SIGNAL -> from.emitSignal(item.value);
                case READY -> from.emitReady(item.value);
                case FRAME -> from.emitFrame(requireNonNull(item.frame));
            }
        } else if (item.kind == Kind.HOLD) {
            from.onHoldWhileBypassed(item.value);
        } else if (item.frame != null) {
            drops.increment(Drop.LINK_DOWN);
            item.frame.release();
        }
    }
}
