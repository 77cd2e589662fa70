package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.tapeloop.fc.frame.Wwn;

/**
 * The card's read-only flash, in 32-bit words. It holds the vital product data, the NVRAM, and just enough of a firmware
 * image for a driver to load one. It has no layout table, so drivers look for each at its default address.
 */
final class Flash {
    /** What a driver adds to a word's address to reach the flash's data. */
    static final int DATA = 0x7FF00000;

    private static final int ERASED = -1;
    private static final int FIRMWARE = 0x20000;
    private static final int VPD = 0x48000;
    private static final int NVRAM = 0x48080;
    private static final int NVRAM_BYTES = 512;
    private static final int SEGMENT_WORDS = 16;
    private static final int LOAD_ADDRESS = 0x100000;

    private static final int HARD_ADDRESS = 1;
    private static final int FAIRNESS = 1 << 1;
    private static final int FULL_DUPLEX = 1 << 2;
    private static final int OWN_NODE_NAME = 1 << 14;
    private static final int LOOP_THEN_POINT_TO_POINT = 2 << 4;
    private static final int ANY_DATA_RATE = 2 << 13;
    private static final int LIP_ON_REQUEST = 1 << 10;
    private static final int TARGET_RESETS = 1 << 11;

    private final Map<Integer, ByteBuf> regions;

    Flash(Card card) {
        regions = Map.of(FIRMWARE, firmware(), VPD, vitalProductData(card.portName()), NVRAM, nvram(card));
    }

    int read(int address) {
        for (Map.Entry<Integer, ByteBuf> region : regions.entrySet()) {
            long word = (long) address - DATA - region.getKey();
            if (word >= 0 && word < region.getValue().capacity() / 4) {
                return region.getValue().getIntLE((int) word * 4);
            }
        }
        return ERASED;
    }

    /** Two segments with nothing but a header: big-endian words for the address, the length and the version. */
    private static ByteBuf firmware() {
        ByteBuf image = Unpooled.wrappedBuffer(new byte[2 * SEGMENT_WORDS * 4]);
        for (int segment = 0; segment < 2; segment++) {
            image.writerIndex(segment * SEGMENT_WORDS * 4 + 8);
            image.writeInt(LOAD_ADDRESS + segment * SEGMENT_WORDS).writeInt(SEGMENT_WORDS);
            Firmware.VERSION.forEach(image::writeInt);
        }
        return image;
    }

    /** PCI's format: an identifier string, a list of read-only fields, and an end tag. */
    private static ByteBuf vitalProductData(Wwn portName) {
        String name = "Tapeloop virtual Fibre Channel adapter";
        String serial = "TL%012X".formatted(portName.bits() & 0xFFFF_FFFF_FFFFL);
        ByteBuf data = Unpooled.wrappedBuffer(new byte[128]).clear();
        data.writeByte(0x82).writeShortLE(name.length()).writeCharSequence(name, StandardCharsets.US_ASCII);
        data.writeByte(0x90).writeShortLE(3 + serial.length());
        data.writeCharSequence("SN" + (char) serial.length() + serial, StandardCharsets.US_ASCII);
        return data.writeByte(0x78);
    }

    private static ByteBuf nvram(Card card) {
        ByteBuf nvram = Unpooled.wrappedBuffer(new byte[NVRAM_BYTES]);
        nvram.setCharSequence(0, "ISP ", StandardCharsets.US_ASCII);
        nvram.setShortLE(4, 1); // the NVRAM's version
        nvram.setShortLE(8, 1); // the control block's version
        nvram.setShortLE(12, 2048); // frame payload size
        nvram.setShortLE(14, 0xFFFF); // execution throttle
        nvram.setShortLE(18, card.hardLoopId().orElse(0));
        nvram.setLong(20, card.portName().bits());
        nvram.setLong(28, card.nodeName().bits());
        nvram.setShortLE(36, 8); // login retries
        nvram.setIntLE(44, (card.hardLoopId().isPresent() ? HARD_ADDRESS : 0) | FAIRNESS | FULL_DUPLEX | OWN_NODE_NAME);
        nvram.setIntLE(48, LOOP_THEN_POINT_TO_POINT | (card.fcTape() ? InitControlBlock.FC_TAPE : 0));
        nvram.setIntLE(52, ANY_DATA_RATE);
        nvram.setIntLE(256, LIP_ON_REQUEST | TARGET_RESETS);
        nvram.setByte(328, 5); // seconds to wait after a reset
        nvram.setShortLE(336, 128); // logical units of a target
        nvram.setShortLE(340, 30); // seconds until a port that is down is given up
        nvram.setShortLE(342, 30); // seconds until a link that is down is given up
        nvram.setCharSequence(480, "QLE2560", StandardCharsets.US_ASCII);
        int sum = 0;
        for (int at = 0; at < NVRAM_BYTES; at += 4) {
            sum += nvram.getIntLE(at);
        }
        return nvram.setIntLE(NVRAM_BYTES - 4, -sum);
    }
}
