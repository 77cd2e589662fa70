package org.tapeloop.adapter.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.ForwardingLink;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;

/**
 * The adapter's one link, which outlives the port that each start of the firmware makes. To its port it stops at once.
 * On the medium it first lets the loop drain, so that a guest's reboot costs other hosts no frame.
 */
public final class RestartableLink extends ForwardingLink {
    private @Nullable Listener listener;
    private boolean started;
    private boolean leaving;
    private Runnable afterLeaving = () -> {};

    public RestartableLink(Link link) {
        super(link);
    }

    @Override
    public void start(Listener newListener) {
        stop();
        listener = newListener;
        if (!leaving) {
            join();
        }
    }

    private void join() {
        started = true;
        super.start(new Listener() {
            @Override
            public void onFrame(Frame frame) {
                if (listener == null || leaving) {
                    frame.release();
                } else {
                    listener.onFrame(frame);
                }
            }

            @Override
            public void onEvent(LinkEvent event) {
                if (listener != null && !leaving) {
                    listener.onEvent(event);
                }
            }
        });
    }

    @Override
    public void stop() {
        listener = null;
        if (started && !leaving) {
            leaving = true;
            super.prepareToStop(this::left);
        }
    }

    /** Stops, and runs {@code then} once the link is off its medium. */
    public void leave(Runnable then) {
        stop();
        if (leaving) {
            afterLeaving = then;
        } else {
            then.run();
        }
    }

    private void left() {
        super.stop();
        started = false;
        leaving = false;
        afterLeaving.run();
        if (listener != null) {
            join();
        }
    }
}
