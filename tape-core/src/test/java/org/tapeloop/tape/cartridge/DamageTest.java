package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.BAD;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;
import static org.tapeloop.tape.cartridge.Shelf.LABEL;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.disk.SimulatedDisk;

class DamageTest {
    private static final String[] OBJECTS = {"first", "second", FILEMARK, "third", "last"};

    private final SimulatedDisk disk = new SimulatedDisk(1);
    private final Shelf shelf;

    DamageTest() throws IOException {
        shelf = new Shelf(disk).holding(OBJECTS);
    }

    @AfterEach
    void nothingLeaks() {
        shelf.assertNoLeak();
    }

    @ParameterizedTest(name = "index rebuilt: {0}")
    @ValueSource(booleans = {false, true})
    void anyDamagedByteCostsOnlyItsOwnRecord(boolean rebuild) throws IOException {
        byte[] index = shelf.bytes("0.index");
        int offset = 0;
        for (int damaged = 0; damaged < OBJECTS.length; damaged++) {
            String[] expected = OBJECTS.clone();
            expected[damaged] = BAD;
            for (long left = Position.footprint(Shelf.run(OBJECTS[damaged]).blockLength()); left > 0; left--) {
                shelf.flip("0.records", offset);
                if (rebuild) {
                    disk.delete(LABEL + "/0.index");
                }
                assertThat(shelf.contents()).as("byte %d", offset).containsExactly(expected);
                assertThat(shelf.bytes("0.index")).isEqualTo(index);
                shelf.flip("0.records", offset++);
            }
        }
    }

    @Test
    void aWipedStretchKeepsLaterBlockAndFileNumbers() throws IOException {
        shelf.patch("0.records", 60, new byte[110]);
        disk.delete(LABEL + "/0.index");
        assertThat(shelf.contents()).containsExactly("first", BAD, BAD, BAD, "last");
        assertThat(shelf.open().partition(0).locate(4).filemarks()).isEqualTo(1);
    }

    @Test
    void dataThatLooksLikeRecordsDoesNotFoolARebuild() throws IOException {
        // This very cartridge's file, with its true marker: as it is, and cut so that its headers keep their offsets.
        String image = new String(shelf.bytes("0.records"), StandardCharsets.ISO_8859_1);
        shelf.holding("a", image, "b", "c", "d");
        assertRebuildsAround(49, "a", BAD, "b", "c", "d");
        shelf.holding("a", image.substring(49 + 48), "b", "c", "d");
        assertRebuildsAround(49, "a", BAD, "b", "c", "d");

        // A forgery that is right in all but the marker.
        ByteBuffer forged = ByteBuffer.allocate(48);
        new RecordHeader(new Position(1, 0, 48), 4, RecordHeader.FILEMARK, 0, 0, 0, 0, 0).encode(forged, ~Shelf.MARKER);
        shelf.holding(new String(forged.array(), StandardCharsets.ISO_8859_1), FILEMARK, "b");
        assertRebuildsAround(0, BAD, FILEMARK, "b");
    }

    private void assertRebuildsAround(int damagedByte, String... expected) throws IOException {
        byte[] index = shelf.bytes("0.index");
        shelf.flip("0.records", damagedByte);
        disk.delete(LABEL + "/0.index");
        assertThat(shelf.contents()).containsExactly(expected);
        assertThat(shelf.bytes("0.index")).isEqualTo(index);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.index", "manifest.a", "manifest.b"})
    void damageToTheIndexOrOneManifestCostsNothing(String name) throws IOException {
        byte[] sound = shelf.bytes(name);
        for (int offset = 0; offset < sound.length; offset++) {
            shelf.flip(name, offset);
            assertThat(shelf.contents()).as("byte %d", offset).containsExactly(OBJECTS);
            shelf.file(name).truncate(offset);
            assertThat(shelf.contents()).as("cut at %d", offset).containsExactly(OBJECTS);
            shelf.patch(name, 0, sound);
        }
    }

    @Test
    void aDiskThatCannotReadMakesOneObjectUnreadable() throws IOException {
        Partition tape = shelf.open().partition(0);
        shelf.file("0.records").truncate(100);
        assertThat(Shelf.contents(tape)).containsExactly("first", BAD, BAD, BAD, BAD);
    }

    @Test
    void aFailingDiskIsNotMistakenForADamagedCartridge() {
        disk.setFailing(SimulatedDisk.Operation.READ);
        assertThatThrownBy(shelf::open).hasMessage("Input/output error");
    }

    @Test
    void aCartridgeThatHasLostFilesNeverPassesForBlank() throws IOException {
        shelf.file("0.records").truncate(0);
        assertRefused("has a records file that is shorter than what was synced");
        disk.delete(LABEL + "/0.records");
        assertRefused("has lost its records file");
        disk.delete(LABEL + "/manifest.a");
        assertRefused("has lost its records file");
        disk.delete(LABEL + "/manifest.b");
        assertRefused("has no readable manifest");
        disk.delete(LABEL);
        assertRefused("has no folder TL0001L4");
    }

    @Test
    void oldManifestsDoNotCutNewerRecords() throws IOException {
        shelf.open().partition(0).erase(0);
        byte[] old = shelf.bytes("manifest.a");
        shelf.holding("newer");
        shelf.patch("manifest.a", 0, old);
        shelf.patch("manifest.b", 0, old);
        assertRefused("has records that are newer than its manifest");
    }

    @ParameterizedTest
    @CsvSource({
        // manifest's epoch, synced bytes, file size, epoch of the tail
        "0,  0, -1, 0, CLEAN",
        "0,  0,  0, 0, CLEAN",
        "0,  0, 99, 0, MANIFEST_BEHIND",
        "0,  0, 99, 1, MANIFEST_BEHIND",
        "2,  0, -1, 0, RECORDS_MISSING",
        "2, 48, -1, 0, RECORDS_MISSING",
        "2, 48, 47, 0, RECORDS_SHORT",
        "2, 48, 48, 0, CLEAN",
        "2, 48, 49, 0, UNSYNCED_TAIL",
        "2, 48, 99, 1, UNSYNCED_TAIL",
        "2, 48, 99, 2, UNSYNCED_TAIL",
        "2, 48, 99, 3, MANIFEST_BEHIND",
    })
    void decisionTable(long epoch, long synced, long size, long tailEpoch, Recovery expected) {
        Manifest.Extent extent = new Manifest.Extent(1000, epoch, new Position(synced / 48, 0, synced));
        assertThat(Recovery.decide(extent, size, tailEpoch)).isEqualTo(expected);
    }

    private void assertRefused(String cause) {
        long changes = disk.changes();
        assertThatThrownBy(shelf::open)
                .isInstanceOf(CartridgeException.class)
                .hasMessageStartingWith("cartridge TL0001L4 " + cause);
        assertThat(disk.changes()).isEqualTo(changes);
    }
}
