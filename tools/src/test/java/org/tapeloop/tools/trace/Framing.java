package org.tapeloop.tools.trace;

import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;

/** The ways in which other programs save a Fibre Channel frame. It shares no code with the product, and works in hex. */
public enum Framing {
    T11(1),
    KEPT_FCS(1),
    VLAN(1),
    QINQ(1),
    OLD_QINQ(1),
    VN_TAG(1),
    VFT(1),
    PRE_T11(1),
    PRE_T11_WITH_FCS(1),
    SLL(113),
    SLL_WITH_VLAN(113),
    SLL2(276),
    FC_2(224),
    FC_2_DELIMITED(225);

    /** INQUIRY from ed.01.00 to ed.00.00, five bytes of data with three of fill, and GOOD. */
    public static final List<String> INQUIRY = List.of(
            "06ed0000 00ed0100 08290000 00000000 0068ffff 00000000"
                    + "0000000000000000 00000002 12000000050000000000000000000000 00000005",
            "01ed0100 00ed0000 0888000b 01000000 00680001 00000000 0180050200 000000",
            "07ed0100 00ed0000 08990000 02000000 00680001 00000000 0000000000000000 00000000 00000000 0000000000000000");

    private static final String ADDRESSES = "0efc00000001 0efc00000002";

    public final int linkType;

    Framing(int linkType) {
        this.linkType = linkType;
    }

    /** A frame's header and payload between SOFi3 and EOFt, with a right CRC or a wrong one. */
    public String wrap(String frame, boolean goodCrc) {
        String tagged = this == VFT ? "50000002 00000000" + frame : frame;
        String content = tagged + (goodCrc ? crc(tagged) : "deadbeef");
        String t11 = "00000000000000000000000000 2e" + content + "42000000";
        String preT11 = ADDRESSES + "8906" + "%03xe".formatted(bytes(content).length / 4) + content + "42";
        return switch (this) {
            case T11, KEPT_FCS, VLAN, QINQ, OLD_QINQ, VN_TAG, VFT, SLL, SLL_WITH_VLAN, SLL2 -> carry("8906", t11);
            case PRE_T11 -> preT11;
            case PRE_T11_WITH_FCS -> preT11 + crc(preT11);
            case FC_2 -> frame;
            case FC_2_DELIMITED -> "bcb55656" + content + "bcb57575";
        };
    }

    /** An Ethernet payload behind this framing's header and tags. */
    public String carry(String etherType, String payload) {
        String rest = etherType + payload;
        return switch (this) {
            case KEPT_FCS -> ADDRESSES + rest + crc(ADDRESSES + rest);
            case VLAN -> ADDRESSES + "81006064" + rest;
            case QINQ -> ADDRESSES + "88a80005 81006064" + rest;
            case OLD_QINQ -> ADDRESSES + "91000005 81006064" + rest;
            case VN_TAG -> ADDRESSES + "892680050000 81006064" + rest;
            case SLL -> "0000 0001 0006 0efc000000020000" + rest;
            case SLL_WITH_VLAN -> "0000 0001 0006 0efc000000020000 81006064" + rest;
            case SLL2 -> etherType + "0000 00000002 0001 00 06 0efc000000020000" + payload;
            default -> ADDRESSES + rest;
        };
    }

    /** A big-endian pcap file. */
    public static byte[] pcap(int linkTypeField, List<String> frames) {
        StringBuilder file =
                new StringBuilder("a1b2c3d4 00020004 00000000 00000000 0000ffff %08x".formatted(linkTypeField));
        for (String frame : frames) {
            file.append("00000001 00000002 %08x %<08x %s".formatted(bytes(frame).length, frame));
        }
        return bytes(file.toString());
    }

    /** A pcapng file with an interface for each framing. On each comes {@link #INQUIRY}, then its command with a bad CRC. */
    public static byte[] pcapngOfAll() {
        StringBuilder file = new StringBuilder(section());
        for (Framing framing : values()) {
            file.append(block(1, "%04x0000 00000000".formatted(framing.linkType)));
        }
        int id = 0;
        for (Framing framing : values()) {
            for (String frame : INQUIRY) {
                file.append(packet(id, framing.wrap(frame, true)));
            }
            file.append(packet(id++, framing.wrap(INQUIRY.get(0), false)));
        }
        return bytes(file.toString());
    }

    /** The block that begins a big-endian pcapng file. */
    public static String section() {
        return block(0x0A0D0D0A, "1a2b3c4d 00010000 ffffffffffffffff");
    }

    public static String packet(int interfaceId, String frame) {
        return block(6, "%08x 00000000 00000007 %08x %<08x %s".formatted(interfaceId, bytes(frame).length, frame));
    }

    public static String block(int type, String body) {
        int padding = -bytes(body).length & 3;
        int length = 12 + bytes(body).length + padding;
        return "%08x %08x %s %08x".formatted(type, length, body + "00".repeat(padding), length);
    }

    public static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static String crc(String hex) {
        CRC32 crc = new CRC32();
        crc.update(bytes(hex));
        return "%08x".formatted(Integer.reverseBytes((int) crc.getValue()));
    }
}
