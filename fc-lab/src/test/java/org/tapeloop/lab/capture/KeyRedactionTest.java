package org.tapeloop.lab.capture;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;

class KeyRedactionTest {
    private static final String PAGE_START = "00100030 40000202 01000000 00000000 00000020";

    /** The payload as it reads from a capture file, where its CRC must still be good. */
    private static String captured(int fCtl, String payload) throws Exception {
        FrameHeader header = new FrameHeader(RCtl.SOLICITED_DATA, 1, 0, 2, FcType.FCP, fCtl, 0, 0, 0, 1, 1, 0);
        ByteBuf frame = Pcapng.wrap(
                new Frame(
                        Sof.I3,
                        header,
                        Unpooled.wrappedBuffer(HexFormat.of().parseHex(payload.replace(" ", ""))),
                        Eof.T),
                UnpooledByteBufAllocator.DEFAULT);
        String onTheWire = ByteBufUtil.hexDump(frame);
        ByteBuf file = Unpooled.buffer();
        Pcapng.writeHeader(file);
        Pcapng.writePacket(file, Pcapng.Medium.ETHERNET, 0, frame);
        assertThat(ByteBufUtil.hexDump(frame)).isEqualTo(onTheWire);
        frame.release();
        Packet packet = new CaptureReader(new java.io.ByteArrayInputStream(ByteBufUtil.getBytes(file))).next();
        return ByteBufUtil.hexDump(
                FcoeFraming.decode(Unpooled.wrappedBuffer(packet.bytes())).payload());
    }

    @Test
    void theKeyOfASetDataEncryptionPageIsZeroed() throws Exception {
        assertThat(captured(0, PAGE_START + "a5".repeat(32))).isEqualTo(PAGE_START.replace(" ", "") + "00".repeat(32));
    }

    @Test
    void otherDataIsLeftAlone() throws Exception {
        assertThat(captured(FCtl.RESPONDER, PAGE_START + "a5".repeat(32))).endsWith("a5".repeat(32));
        assertThat(captured(0, "00100000" + "a5".repeat(48))).endsWith("a5".repeat(48));
    }
}
