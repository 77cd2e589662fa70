package org.tapeloop.fc.els;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;

/**
 * The service parameters of FLOGI, FDISC, PLOGI, PDISC and their accepts. Only class 3 is kept.
 *
 * <pre>
 *   0  command word            20  port name        68  class 3, 16 bytes
 *   4  common, 16 bytes        28  node name       100  vendor version, 16 bytes
 * </pre>
 *
 * @param nodeName the fabric's name, when an F_Port speaks
 */
public record LoginParameters(Common common, Wwn portName, Wwn nodeName, Class3 class3) {
    public static final int BYTES = 116;

    /** The least receive data field size that FC-Tape allows. */
    public static final int MIN_RECEIVE_BYTES = 256;

    /**
     * The common service parameters.
     *
     * @param word2 total concurrent sequences and relative offset categories; R_A_TOV in ms, from an F_Port
     */
    public record Common(int versions, int bbCredit, int features, int receiveBytes, int word2, int eDTov) {
        public static final int CONTINUOUS_OFFSET = 0x8000;
        public static final int F_PORT = 0x1000;
        public static final int ALTERNATE_CREDIT = 0x0800;
        public static final int E_D_TOV_IN_NANOSECONDS = 0x0400;

        /** FC-SP: the port can authenticate or, in an accept, requires it. */
        public static final int SECURITY = 0x0020;

        public boolean has(int feature) {
            return (features & feature) != 0;
        }

        public Duration errorDetectTimeout() {
            long value = Integer.toUnsignedLong(eDTov);
            return has(E_D_TOV_IN_NANOSECONDS) ? Duration.ofNanos(value) : Duration.ofMillis(value);
        }
    }

    /** The class 3 service parameters. */
    public record Class3(
            int options, int recipientControl, int receiveBytes, int concurrentSequences, int openSequences) {
        public static final int VALID = 0x8000;
        public static final int SEQUENTIAL_DELIVERY = 0x0800;

        public boolean isValid() {
            return (options & VALID) != 0;
        }
    }

    public static LoginParameters read(ByteBuf payload) throws MalformedFrameException {
        MalformedFrameException.require(payload, BYTES, "a login");
        ByteBuf in = payload.slice();
        return new LoginParameters(
                new Common(
                        in.getUnsignedShort(4),
                        in.getUnsignedShort(6),
                        in.getUnsignedShort(8),
                        in.getUnsignedShort(10) & 0x0FFF,
                        in.getInt(12),
                        in.getInt(16)),
                new Wwn(in.getLong(20)),
                new Wwn(in.getLong(28)),
                new Class3(
                        in.getUnsignedShort(68),
                        in.getUnsignedShort(72),
                        in.getUnsignedShort(74),
                        in.getUnsignedShort(76),
                        in.getUnsignedShort(80)));
    }

    public ByteBuf encode(ElsCommand command) {
        ByteBuf out = command.payload();
        out.writeShort(common.versions).writeShort(common.bbCredit);
        out.writeShort(common.features).writeShort(common.receiveBytes);
        out.writeInt(common.word2).writeInt(common.eDTov);
        out.writeLong(portName.bits()).writeLong(nodeName.bits());
        out.writeZero(32);
        out.writeShort(class3.options).writeShort(0);
        out.writeShort(class3.recipientControl).writeShort(class3.receiveBytes);
        out.writeShort(class3.concurrentSequences).writeShort(0);
        out.writeShort(class3.openSequences).writeShort(0);
        return out.writeZero(32);
    }

    /** The largest payload that may be sent to the port that gave these in a PLOGI, in whole words. */
    public int receiveBytes() {
        return Math.min(common.receiveBytes, class3.receiveBytes) & ~3;
    }
}
