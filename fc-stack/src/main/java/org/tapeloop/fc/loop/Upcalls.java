package org.tapeloop.fc.loop;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Scheduler;

/**
 * Calls the link's listener. Events are delivered from a later task, never from inside a state change, but always
 * before any frame that arrived after them.
 */
final class Upcalls {
    private final Scheduler scheduler;
    private final Queue<LinkEvent> events = new ArrayDeque<>();
    private Link.@Nullable Listener listener;

    Upcalls(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    void setListener(Link.@Nullable Listener newListener) {
        listener = newListener;
        events.clear();
    }

    void post(LinkEvent event) {
        events.add(event);
        scheduler.execute(this::flush);
    }

    /** Delivers a frame. The caller must do this last, because the listener may change the port's state. */
    void deliver(Frame frame) {
        flush();
        if (listener == null) {
            frame.release();
        } else {
            listener.onFrame(frame);
        }
    }

    /** Delivers the events queued so far. Those that the listener adds wait for a later task, so that this one ends. */
    private void flush() {
        for (int left = events.size(); left > 0 && !events.isEmpty(); left--) {
            LinkEvent event = events.remove();
            if (listener != null) {
                listener.onEvent(event);
            }
        }
    }
}
