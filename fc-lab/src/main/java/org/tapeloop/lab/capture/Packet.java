package org.tapeloop.lab.capture;

/**
 * One captured frame.
 *
 * @param length on the wire, which is more than {@code bytes} holds if the capture cut it
 * @param linkType pcap's number for what the bytes begin with. {@link LinkType} has those that can be decoded
 */
@SuppressWarnings("ArrayRecordComponent") // a message that is passed on, never compared
public record Packet(long epochMicros, byte[] bytes, int length, int linkType) {
    /** The link type of a frame from an interface that its file does not describe. */
    public static final int UNDESCRIBED = -1;

    /** An Ethernet frame. */
    public Packet(long epochMicros, byte[] bytes, int length) {
        this(epochMicros, bytes, length, LinkType.ETHERNET.number());
    }

    public boolean isWhole() {
        return bytes.length >= length;
    }
}
