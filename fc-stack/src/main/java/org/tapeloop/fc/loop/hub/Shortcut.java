package org.tapeloop.fc.loop.hub;

import java.util.function.BooleanSupplier;
import org.tapeloop.fc.coding.Fibre;
import org.tapeloop.fc.coding.WordSink;
import org.tapeloop.fc.frame.Frame;

/**
 * Skips the coded fibre to a port of this process when that port would only repeat. Frames and R_RDYs then go straight
 * back to the hub, which saves two encodings and two decodings. The fibre must be empty, so that they overtake nothing.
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
