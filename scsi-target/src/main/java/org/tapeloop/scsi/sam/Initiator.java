package org.tapeloop.scsi.sam;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tapeloop.scsi.field.Bytes;

/** An initiator port, known by its TransportID (SPC-4), which outlives its logins and addresses. */
public sealed interface Initiator {
    /** The TransportID as READ FULL STATUS returns it. */
    byte[] transportId();

    /**
     * Reads one TransportID. Throws IllegalArgumentException if it names no initiator port of a known protocol, and
     * BufferUnderflowException if it is cut short.
     */
    static Initiator read(ByteBuffer in) {
        int formatAndProtocol = in.get() & 0xFF;
        return switch (formatAndProtocol) {
            case Fcp.FORMAT_AND_PROTOCOL -> Fcp.readRest(in);
            case Iscsi.FORMAT_AND_PROTOCOL -> Iscsi.readRest(in);
            default -> throw new IllegalArgumentException("unknown TransportID %02Xh".formatted(formatAndProtocol));
        };
    }

    /** A Fibre Channel port, by its N_Port_Name. */
    record Fcp(long portName) implements Initiator {
        private static final int FORMAT_AND_PROTOCOL = 0x00;
        private static final int N_PORT_NAME = 8;
        private static final int BYTES = 24;

        @Override
        public byte[] transportId() {
            return ByteBuffer.allocate(BYTES)
                    .put((byte) FORMAT_AND_PROTOCOL)
                    .putLong(N_PORT_NAME, portName)
                    .array();
        }

        @Override
        public String toString() {
            return HexFormat.ofDelimiter(":").formatHex(Bytes.number(portName, Long.BYTES));
        }

        private static Fcp readRest(ByteBuffer in) {
            byte[] id = new byte[BYTES];
            in.get(id, 1, BYTES - 1);
            return new Fcp(ByteBuffer.wrap(id).getLong(N_PORT_NAME));
        }
    }

    /**
     * An iSCSI initiator port. Two sessions of one host differ in their ISID, and are two initiators.
     *
     * @param name the iSCSI name, which the transport has normalized, since names are compared exactly
     * @param isid the 48-bit initiator session identifier
     */
    record Iscsi(String name, long isid) implements Initiator {
        /** Format 01b, the one with an ISID, and protocol 5h. */
        private static final int FORMAT_AND_PROTOCOL = 0x45;

        private static final int MAX_NAME_BYTES = 223;
        private static final int ISID_BITS = 48;
        private static final Pattern PORT_NAME = Pattern.compile("(.+),i,0x(\\p{XDigit}{12})\0+", Pattern.DOTALL);

        public Iscsi {
            if (name.isEmpty() || name.contains("\0") || name.getBytes(UTF_8).length > MAX_NAME_BYTES) {
                throw new IllegalArgumentException("an iSCSI name has 1 to 223 bytes, none of them null");
            }
            if (isid >>> ISID_BITS != 0) {
                throw new IllegalArgumentException("an ISID has 48 bits");
            }
        }

        @Override
        public byte[] transportId() {
            return Bytes.page(FORMAT_AND_PROTOCOL, 0, Bytes.nameString(toString()));
        }

        /** The SCSI port name of RFC 7143. */
        @Override
        public String toString() {
            return "%s,i,0x%012x".formatted(name, isid);
        }

        private static Iscsi readRest(ByteBuffer in) {
            in.get(); // reserved
            byte[] text = new byte[Short.toUnsignedInt(in.getShort())];
            in.get(text);
            Matcher parts = PORT_NAME.matcher(new String(text, UTF_8));
            if (!parts.matches()) {
                throw new IllegalArgumentException("an iSCSI TransportID lacks its name or ISID");
            }
            return new Iscsi(parts.group(1), HexFormat.fromHexDigitsToLong(parts.group(2)));
        }
    }
}
