package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.BAD;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.tapeloop.tape.disk.SimulatedDisk;

/** Version 1, byte for byte. These bytes were made from docs/cartridges.md by a separate program, and never change. */
class FormatTest {
    private static final String MANIFEST = """
            544150454c4f4f50 00000001 00000064
            0000000000000003 0102030405060708 00000000 4c544f2d340000000000000000000000 00000001 00000000
            0000000002000000 00000001 0000000000000002 0000000000000001 0000000000000063 34e23522
            """;
    private static final String RECORDS = """
            0102030405060708 0000000000000000 0000000000000000 00000001
            01 00 0000 00000003 00000003 364b3fb7 64f1cfa1 616263
            0102030405060708 0000000000000001 0000000000000000 00000001
            02 00 0000 00000000 00000000 00000000 7d771607
            """;
    private static final String INDEX = """
            0000000000000033 0000000000000000 a761c4b2
            0000000000000063 0000000000000001 126ab1cc
            """;

    private final SimulatedDisk disk = new SimulatedDisk(1);
    private final Shelf shelf;

    FormatTest() throws IOException {
        shelf = new Shelf(disk);
    }

    @Test
    void writesVersion1() throws IOException {
        shelf.holding("abc", FILEMARK);
        assertThat(shelf.bytes("manifest.a")).isEqualTo(hex(MANIFEST));
        assertThat(shelf.bytes("manifest.b")).isEqualTo(hex(MANIFEST));
        assertThat(shelf.bytes("0.records")).isEqualTo(hex(RECORDS));
        assertThat(shelf.bytes("0.index")).isEqualTo(hex(INDEX));
    }

    @Test
    void aBlockFlaggedAsBadIsKind3AndKeepsItsData() throws IOException {
        shelf.holding();
        try (Cartridge cartridge = shelf.open()) {
            cartridge
                    .partition(0)
                    .write(0, List.of(Run.flaggedBad(Unpooled.wrappedBuffer(hex("616263"))), Run.filemarks(1)));
            assertThat(cartridge.partition(0).read(0, 1000))
                    .satisfiesExactly(
                            first -> assertThat(((LogicalObject.Unreadable) first).recovered())
                                    .isEqualTo(ByteBuffer.wrap(hex("616263"))),
                            second -> assertThat(second).isInstanceOf(LogicalObject.Filemark.class));
        }
        assertThat(shelf.bytes("0.records"))
                .startsWith(hex("0102030405060708"))
                .containsSequence(hex("03 00 0000 00000003 00000003 364b3fb7"));
    }

    @Test
    void readsVersion1() throws IOException {
        shelf.patch("manifest.a", 0, hex(MANIFEST));
        shelf.patch("0.records", 0, hex(RECORDS));
        assertThat(shelf.contents()).containsExactly("abc", FILEMARK);
        assertThat(shelf.bytes("0.index")).isEqualTo(hex(INDEX));
    }

    @Test
    void aNewerVersionIsRefusedByNameAndLeftUntouched() throws IOException {
        shelf.holding("abc").editManifests(manifest -> manifest.putInt(8, 2));
        assertRefusedAsNewer("cartridge TL0001L4 has format version 2; this Tapeloop reads version 1");
    }

    @Test
    void aHalfUpgradedCartridgeIsRefused() throws IOException {
        byte[] version1 = shelf.holding("abc").bytes("manifest.a");
        shelf.editManifests(manifest -> manifest.putInt(8, 7));
        shelf.patch("manifest.a", 0, version1);
        assertRefusedAsNewer("cartridge TL0001L4 has format version 7; this Tapeloop reads version 1");
    }

    @Test
    void anUnknownFlagIsRefused() throws IOException {
        shelf.holding("abc").editManifests(manifest -> manifest.putInt(32, 0x10));
        assertRefusedAsNewer("cartridge TL0001L4 needs a newer Tapeloop: its flags are 10h");
    }

    @Test
    void partitionsFlagsAndAttributesSurviveWriting() throws IOException {
        byte[] attributes = hex("00 0803 02 0002 6869");
        Manifest.Extent blank = new Manifest.Extent(1000, 0, Position.BEGINNING);
        Manifest two = new Manifest(
                1,
                Shelf.MARKER,
                3,
                "LTO-5",
                List.of(blank, blank),
                CartridgeMemory.EMPTY.with(Attribute.of(0, 0x0803, 2, hex("6869"))));
        shelf.patch("manifest.a", 0, two.encode().array());
        try (Cartridge cartridge = shelf.open()) {
            Shelf.write(cartridge.partition(1), 0, "one");
            Shelf.write(cartridge.partition(0), 0, "zero");
        }
        try (Cartridge cartridge = shelf.open()) {
            assertThat(Shelf.contents(cartridge.partition(0))).containsExactly("zero");
            assertThat(Shelf.contents(cartridge.partition(1))).containsExactly("one");
            assertThat(cartridge.medium()).isEqualTo("LTO-5");
            assertThat(cartridge.isWorm() && cartridge.isWriteProtected()).isTrue();
        }
        assertThat(shelf.bytes("manifest.b")).containsSequence(attributes);
    }

    @Test
    void metadataIsSkippedAndAnUnknownEncodingIsNeverPassedOffAsData() throws IOException {
        shelf.holding("metadata", "squeezed", "plain");
        int crc = ByteBuffer.wrap(shelf.bytes("0.records")).getInt(40);
        patchHeader(new RecordHeader(Position.BEGINNING, 1, RecordHeader.BLOCK, 0, 4, 4, 4, crc));
        crc = ByteBuffer.wrap(shelf.bytes("0.records")).getInt(56 + 40);
        patchHeader(new RecordHeader(new Position(1, 0, 56), 1, RecordHeader.BLOCK, 1, 0, 8, 8, crc));
        assertThat(shelf.contents()).containsExactly("data", BAD, "plain");
    }

    private void patchHeader(RecordHeader header) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(RecordHeader.BYTES);
        header.encode(bytes, Shelf.MARKER);
        shelf.patch("0.records", header.at().offset(), bytes.array());
    }

    private void assertRefusedAsNewer(String message) {
        long changes = disk.changes();
        assertThatThrownBy(shelf::open)
                .hasMessage(message)
                .hasFieldOrPropertyWithValue("problem", CartridgeException.Problem.NEWER_FORMAT);
        assertThat(disk.changes()).isEqualTo(changes);
    }

    private static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replaceAll("\\s", ""));
    }
}
