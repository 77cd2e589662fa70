package org.tapeloop.fc.loop.hub;

import java.util.function.BooleanSupplier;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Frame;

/**
 * The way into a coded fibre whose far end is a port of this process. While that port would only send frames and R_RDYs
 * back as they came, and nothing is on the fibre for them to overtake, they turn round here, which saves four codings.
 */
record Shortcut(Fibre fibre, WordSink back, BooleanSupplier farEndRepeats) implements WordSink {
    @Override
    public void hold(int word) {
        fibre.hold(word);
    }

    @Override
    public void signal(int word) {
        fibre.signal(word);
    }

    @Override
    public void ready(int count) {
        way().ready(count);
    }

    @Override
    public void frame(Frame frame) {
        way().frame(frame);
    }

    private WordSink way() {
        return fibre.isClear() && farEndRepeats.getAsBoolean() ? back : fibre;
    }
}
