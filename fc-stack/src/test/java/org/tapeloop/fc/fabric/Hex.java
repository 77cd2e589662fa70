package org.tapeloop.fc.fabric;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.Sof;

/** Bytes as words in hexadecimal, the way that tests spell frames out. */
public final class Hex {
    private Hex() {}

    public static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(plain(hex)));
    }

    public static String plain(String hex) {
        return hex.replaceAll("\\s", "");
    }

    public static String of(ByteBuf bytes) {
        return ByteBufUtil.hexDump(bytes);
    }

    public static String zeros(int bytes) {
        return "00".repeat(bytes);
    }

    /** The FLOGI (04) or FDISC (51) of Linux, whose node name is its port name with the top digit 1. */
    public static String login(String command, long portName) {
        return login(command, portName, 2112);
    }

    public static String login(String command, long portName, int receiveBytes) {
        return "%s000000 2020000a %s%04x %s %016x 1%015x %s 8800 %s"
                .formatted(
                        command,
                        command.equals("04") ? "8000" : "0000",
                        receiveBytes,
                        zeros(8),
                        portName,
                        portName & (-1L >>> 4),
                        zeros(32),
                        zeros(46));
    }

    /** The header of a link service request. */
    public static String elsHeader(int sId, int dId, int oxId) {
        return "22%06x 00%06x 01290000 00000000 %04xffff 00000000".formatted(dId, sId, oxId);
    }

    public static Frame frame(String hex) {
        return frame(true, hex);
    }

    static Frame frame(boolean beginsSequence, String hex) {
        ByteBuf all = bytes(hex);
        return new Frame(
                beginsSequence ? Sof.I3 : Sof.N3,
                FrameHeader.read(all, 0),
                all.skipBytes(FrameHeader.BYTES).slice(),
                Eof.T);
    }
}
