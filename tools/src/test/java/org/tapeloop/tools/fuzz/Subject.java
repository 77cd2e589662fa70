package org.tapeloop.tools.fuzz;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.frame.Frame;

/** A part of the product, wired as the appliance wires it, with steps for its input and its output. */
abstract class Subject {
    /** The bit of every setup that gives a subject other names, so that it can talk to one of its own kind. */
    static final int OTHER_NAMES = 0x80;

    /** The bit of every setup that makes frames small, so that fewer mutations are spent on data and padding. */
    static final int SMALL_FRAMES = 0x40;

    /** The bit of every setup that shows frames to the {@link Observers}, which is slow. */
    static final int OBSERVED = 0x20;

    final Sandbox sandbox = new Sandbox();
    final Observers observers = new Observers();
    final Nodes nodes;
    final int setup;

    /** Null while nobody listens, which spares a fuzzer the work. */
    @Nullable
    Consumer<Step> listener;

    Subject(int setup) {
        this.setup = setup;
        nodes = new Nodes(sandbox, has(OTHER_NAMES), has(OBSERVED) ? observers : null);
    }

    final boolean has(int flag) {
        return (setup & flag) != 0;
    }

    final int maxPayloadBytes() {
        return has(SMALL_FRAMES) ? LoginParameters.MIN_RECEIVE_BYTES : Frame.MAX_PAYLOAD_BYTES;
    }

    final void emit(Supplier<Step> step) {
        if (listener != null) {
            listener.accept(step.get());
        }
    }

    final void play(Step step) {
        switch (step.action()) {
            case WAIT -> sandbox.advance(Duration.ofMillis(step.u16(0)));
            case COMMAND -> nodes.execute(step);
            default -> take(step);
        }
        sandbox.advance(Duration.ZERO);
        nodes.checkAccess();
    }

    /** The far end falls silent. All work must end, and then nothing may be left. */
    final void finish() {
        fallSilent();
        nodes.awaitRest();
        nodes.stop();
        stop();
        sandbox.checkNothingIsLeft();
    }

    abstract void take(Step step);

    /** The far end reads again, and says no more. */
    abstract void fallSilent();

    /** Stops whatever is not among the {@link #nodes}. */
    void stop() {}
}
