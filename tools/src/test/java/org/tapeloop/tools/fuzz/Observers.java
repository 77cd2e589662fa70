package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.lab.capture.CaptureEvents;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.RuleListener;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.TimedEvent;
import org.tapeloop.lab.trace.PacketText;

/** What reads frames beside the stack: the capture, which looks for keys, the trace, and the exchange tracker. */
final class Observers implements RuleListener {
    /** The live trace keeps only the start of a frame. */
    private static final int SNAP_BYTES = 400;

    private final PacketText text = new PacketText();
    private final CaptureEvents events = new CaptureEvents(PortId::format);

    /** Borrows the frame. */
    void see(Frame frame, ByteBufAllocator allocator) {
        ByteBuf ethernet = Pcapng.wrap(frame, allocator);
        see(ethernet);
        ethernet.release();
    }

    /** Borrows the frame. */
    void see(ByteBuf ethernet) {
        int length = ethernet.readableBytes();
        Pcapng.writePacket(Unpooled.buffer(), Pcapng.Medium.ETHERNET, 0, ethernet);
        Packet packet = new Packet(
                0, ByteBufUtil.getBytes(ethernet, ethernet.readerIndex(), Math.min(length, SNAP_BYTES)), length);
        text.describe(0, packet);
        events.follow(packet);
    }

    /** That the observer has a listener is what makes its links follow every frame. */
    void onEvent(TimedEvent event) {}

    @Override
    public void onHit(ArmedRule rule, String port, ObservedFrame.@Nullable Command command) {
        throw new AssertionError("no rule is armed");
    }
}
