package org.tapeloop.fc.fcoe;

import io.netty.buffer.ByteBuf;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.frame.MalformedFrameException;

/** Notices VN2VN hosts that the library's ports do not hear, because of their VLAN or the form of their messages. */
public final class Vn2VnProbeWatch implements Station {
    private final int vlan;
    private final LoginAdvice advice;

    /** Makes a station for a segment whose VN2VN ports are on {@code vlan}. */
    public Vn2VnProbeWatch(int vlan, LoginAdvice advice) {
        this.vlan = vlan;
        this.advice = advice;
    }

    @Override
    public void receive(EthernetHeader header, ByteBuf frame) {
        if (!isAnnouncement(header)) {
            return;
        }
        try {
            FipMessage message = FipMessage.read(frame);
            if (message.operation() == FipOperation.PROBE_REQUEST) {
                Vn2VnMessage.of(message);
            }
        } catch (MalformedFrameException e) {
            advice.malformed(header.source(), String.valueOf(e.getMessage()));
        }
    }

    @Override
    public boolean receiveWithOtherTag(int tag, EthernetHeader header, ByteBuf frame) {
        if (isAnnouncement(header) && VlanTag.vlanOf(tag) != vlan && isProbe(frame)) {
            advice.wrongVlan(header.source(), tag, vlan);
        }
        return false;
    }

    private static boolean isAnnouncement(EthernetHeader header) {
        return header.etherType() == FipMessage.ETHER_TYPE
                && header.destination().equals(Vn2VnAddress.ALL_VN2VN_ENODES);
    }

    /** Only probes count. A host sends its beacons from a second address, and would be reported twice. */
    private static boolean isProbe(ByteBuf frame) {
        try {
            return FipMessage.read(frame).operation() == FipOperation.PROBE_REQUEST;
        } catch (MalformedFrameException e) {
            return false;
        }
    }
}
