package org.tapeloop.fc.fabric;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/** One end of a fibre within this process, between an N_Port and its F_Port. Frames pass by reference. */
final class DirectLink implements Link {
    /** Frames on their way before the sender is asked to wait: its buffer-to-buffer credit. */
    static final int CREDIT = 64;

    /** Frames other than bulk data do not wait for credit, so the queue has this further limit. */
    private static final int MAX_QUEUED_FRAMES = 4096;

    private final Scheduler scheduler;
    private final Counters<Drop> drops;
    private final Counters<LinkError> errors = new Counters<>(LinkError.class);
    private final Queue<Frame> inbox = new ArrayDeque<>();
    private final DirectLink peer;
    private @Nullable Listener listener;
    private boolean up;
    private boolean receiving = true;
    private boolean deliveryDue;

    /** Makes both ends. */
    DirectLink(Scheduler scheduler, Counters<Drop> drops) {
        this.scheduler = scheduler;
        this.drops = drops;
        peer = new DirectLink(this);
    }

    private DirectLink(DirectLink peer) {
        this.peer = peer;
        scheduler = peer.scheduler;
        drops = peer.drops;
    }

    Link otherEnd() {
        return peer;
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
        scheduler.execute(() -> {
            if (!up && listener != null && peer.listener != null) {
                up = true;
                peer.up = true;
                raise(new LinkEvent.FabricUp());
                peer.raise(new LinkEvent.FabricUp());
            }
        });
    }

    @Override
    public void stop() {
        listener = null;
        if (up) {
            fail();
            peer.fail();
            scheduler.execute(() -> peer.raise(new LinkEvent.Down()));
        }
    }

    private void fail() {
        up = false;
        errors.increment(LinkError.LINK_FAILURE);
        drops.add(Drop.LINK_DOWN, inbox.size());
        inbox.forEach(Frame::release);
        inbox.clear();
    }

    @Override
    public void send(Frame frame) {
        if (!up || peer.inbox.size() >= MAX_QUEUED_FRAMES) {
            drops.increment(up ? Drop.QUEUE_FULL : Drop.LINK_DOWN);
            frame.release();
            return;
        }
        peer.inbox.add(frame);
        peer.deliverSoon();
    }

    @Override
    public boolean isWritable(int portId) {
        return peer.inbox.size() < CREDIT;
    }

    @Override
    public void setReceiving(boolean value) {
        receiving = value;
        deliverSoon();
    }

    private void deliverSoon() {
        if (receiving && !deliveryDue && !inbox.isEmpty()) {
            deliveryDue = true;
            scheduler.execute(this::deliver);
        }
    }

    private void deliver() {
        deliveryDue = false;
        boolean wasFull = inbox.size() >= CREDIT;
        while (receiving && listener != null && !inbox.isEmpty()) {
            listener.onFrame(inbox.remove());
        }
        if (wasFull && inbox.size() < CREDIT) {
            peer.raise(new LinkEvent.Writable());
        }
    }

    private void raise(LinkEvent event) {
        if (listener != null) {
            listener.onEvent(event);
        }
    }

    @Override
    public Counters<LinkError> errors() {
        return errors;
    }
}
