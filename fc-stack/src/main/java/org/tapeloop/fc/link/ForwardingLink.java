package org.tapeloop.fc.link;

import java.util.function.Predicate;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.runtime.Counters;

/** The base of a wrapper: it passes on every call that the wrapper does not override. */
public abstract class ForwardingLink implements Link {
    private final Link link;

    protected ForwardingLink(Link link) {
        this.link = link;
    }

    @Override
    public void start(Listener listener) {
        link.start(listener);
    }

    @Override
    public void send(Frame frame) {
        link.send(frame);
    }

    @Override
    public void stop() {
        link.stop();
    }

    @Override
    public boolean isWritable(int portId) {
        return link.isWritable(portId);
    }

    @Override
    public void setReceiving(boolean receiving) {
        link.setReceiving(receiving);
    }

    @Override
    public int maxPayloadBytes() {
        return link.maxPayloadBytes();
    }

    @Override
    public boolean initializeLoop(int byte3, int byte4) {
        return link.initializeLoop(byte3, byte4);
    }

    @Override
    public void sendKept(Predicate<Frame> chosen) {
        link.sendKept(chosen);
    }

    @Override
    public void discardKept(Predicate<Frame> chosen) {
        link.discardKept(chosen);
    }

    @Override
    public void prepareToStop(Runnable stop) {
        link.prepareToStop(stop);
    }

    @Override
    public Counters<LinkError> errors() {
        return link.errors();
    }
}
