package org.tapeloop.lab.capture;

import io.netty.buffer.ByteBuf;
import java.util.zip.CRC32;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;

/**
 * Keeps a host's encryption key out of capture files. It knows SSC's Set Data Encryption page by its shape, so it works
 * even when a capture starts between the command and its data.
 */
final class KeyRedaction {
    private static final int VLAN_TAG = 0x8100;
    private static final int ETHER_TYPE_AT = 12;
    private static final int FCOE_HEADER_BYTES = 14;
    private static final int CRC_AND_TRAILER_BYTES = 8;
    private static final int SET_DATA_ENCRYPTION = 0x0010;
    private static final int KEY_LENGTH_AT = 18;
    private static final int KEY_AT = 20;

    private KeyRedaction() {}

    /** Zeroes any key in {@code frame}, an Ethernet frame from index 0. Its CRC stays as good, or as bad, as it was. */
    static void apply(ByteBuf frame) {
        int length = frame.readableBytes();
        if (length < EthernetHeader.MIN_FRAME_BYTES + KEY_AT) {
            return;
        }
        int typeAt = ETHER_TYPE_AT + (frame.getUnsignedShort(ETHER_TYPE_AT) == VLAN_TAG ? Integer.BYTES : 0);
        int headerAt = typeAt + Short.BYTES + FCOE_HEADER_BYTES;
        int pageAt = headerAt + FrameHeader.BYTES;
        int crcAt = length - CRC_AND_TRAILER_BYTES;
        if (frame.getUnsignedShort(typeAt) != FcoeFraming.ETHER_TYPE
                || frame.getUnsignedShort(pageAt) != SET_DATA_ENCRYPTION
                || crcAt <= pageAt + KEY_AT) {
            return;
        }
        FrameHeader header = FrameHeader.read(frame, headerAt);
        int keyBytes = frame.getUnsignedShort(pageAt + KEY_LENGTH_AT);
        boolean holdsKey = KEY_AT + keyBytes <= Integer.BYTES + frame.getUnsignedShort(pageAt + Short.BYTES);
        if (header.rCtl() == RCtl.SOLICITED_DATA
                && !header.has(FCtl.RESPONDER)
                && header.parameter() == 0
                && holdsKey) {
            int before = crc(frame, headerAt, crcAt);
            frame.setZero(pageAt + KEY_AT, Math.min(keyBytes, crcAt - pageAt - KEY_AT));
            frame.setIntLE(crcAt, frame.getIntLE(crcAt) ^ before ^ crc(frame, headerAt, crcAt));
        }
    }

    private static int crc(ByteBuf frame, int from, int to) {
        CRC32 crc = new CRC32();
        crc.update(frame.nioBuffer(from, to - from));
        return (int) crc.getValue();
    }
}
