package org.tapeloop.fc.link;

import java.util.function.Predicate;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Counters;

/**
 * One port's attachment. Everything runs on the port's scheduler, and a link never calls its listener from inside
 * {@link #send}, {@link #start} or {@link #setReceiving}.
 */
public interface Link {
    /** Brings the link up, or up again after {@link #stop}. */
    void start(Listener listener);

    /** Takes the port off its medium and discards what is queued. The listener hears nothing more. */
    void stop();

    /** Takes the frame. One that cannot go (link down, no such port, queue at its limit) is dropped and counted. */
    void send(Frame frame);

    /**
     * False while the way to {@code portId} is congested. A sender of bulk data then waits for {@link
     * LinkEvent.Writable}; single frames may still be sent.
     */
    boolean isWritable(int portId);

    /** Back-pressure from a switch: while false, the link asks its peers to hold their frames. A few may still come. */
    default void setReceiving(boolean receiving) {}

    /** The largest payload that the medium carries. */
    default int maxPayloadBytes() {
        return Frame.MAX_PAYLOAD_BYTES;
    }

    /** Starts loop initialization with LIP(byte3, byte4). Returns false, and does nothing, on a link that is no loop. */
    default boolean initializeLoop(int byte3, int byte4) {
        return false;
    }

    /**
     * Sends the chosen kept frames, in their order. A loop port keeps its unsent frames across an announced
     * initialization, such as that for a joining or leaving host. They wait for this call because FAN or ADISC has to
     * go first. The predicate must not release a frame.
     */
    default void sendKept(Predicate<Frame> chosen) {}

    /** Drops and counts the chosen ones of the frames that {@link #sendKept} would send. */
    default void discardKept(Predicate<Frame> chosen) {}

    /**
     * Brings the medium to a state in which {@link #stop} costs other ports no frame, or gives up on that after a few
     * seconds. Then it runs {@code stop}, which must stop the link at once.
     */
    default void prepareToStop(Runnable stop) {
        stop.run();
    }

    Counters<LinkError> errors();

    /** What FC-2 hears from its link. */
    interface Listener {
        /** Hands over a frame. */
        void onFrame(Frame frame);

        void onEvent(LinkEvent event);
    }
}
