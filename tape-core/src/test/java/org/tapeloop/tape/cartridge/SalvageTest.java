package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.BAD;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;
import static org.tapeloop.tape.cartridge.Shelf.LABEL;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.disk.SimulatedDisk;

class SalvageTest {
    private static final String[] OBJECTS = {"first", "second", FILEMARK, "third", FILEMARK};
    private static final int[] ENDS = {53, 107, 155, 208, 256};
    private static final CartridgeSpec ASSUMED = new CartridgeSpec(LABEL, "LTO-5", 10_000);

    private SimulatedDisk disk;
    private Shelf shelf;

    SalvageTest() throws IOException {
        begin(1);
    }

    private void begin(long seed) throws IOException {
        disk = new SimulatedDisk(seed);
        shelf = new Shelf(disk).holding(OBJECTS);
    }

    @ParameterizedTest(name = "manifests lost: {0}")
    @ValueSource(booleans = {false, true})
    void aFileCutAtAnyByteKeepsEveryWholeRecord(boolean manifestsLost) throws IOException {
        for (int length = 0; length < ENDS[4]; length++) {
            begin(1);
            shelf.file("0.records").truncate(length);
            if (manifestsLost) {
                damageManifests();
            }
            int cut = length;
            int whole = (int) Arrays.stream(ENDS).filter(end -> end <= cut).count();
            int filemarks = whole >= 3 ? 1 : 0;
            assertThatThrownBy(() -> shelf.store().requireLoadable(LABEL)).hasMessageEndingWith("repair --salvage");

            assertThat(salvage())
                    .isEqualTo(new Salvaged(
                            manifestsLost,
                            List.of(new Salvaged.Part(
                                    0,
                                    whole,
                                    filemarks,
                                    manifestsLost ? 0 : 5 - whole,
                                    manifestsLost ? 0 : 2 - filemarks,
                                    length - (whole == 0 ? 0 : ENDS[whole - 1])))));
            assertThat(shelf.contents()).containsExactly(Arrays.copyOf(OBJECTS, whole));
            try (Cartridge cartridge = shelf.open()) {
                Shelf.write(cartridge.partition(0), whole, "more");
            }
            assertThat(shelf.contents()).hasSize(whole + 1).endsWith("more");
        }
    }

    @Test
    void aSoundManifestKeepsWhatTheCartridgeIs() throws IOException {
        long reference;
        try (Cartridge cartridge = shelf.open()) {
            cartridge.setWriteProtected(true);
            cartridge.setMemory(cartridge.memory().withAnotherLoad());
            reference = cartridge.changeReference();
        }
        disk.delete(LABEL + "/0.records");
        assertThat(salvage().partitions()).containsExactly(new Salvaged.Part(0, 0, 0, 5, 2, 0));
        assertThat(shelf.store().facts(LABEL)).isEqualTo(new CartridgeFacts("LTO-4", 32 << 20, 0, 0, 0, true));
        assertThat(shelf.open().memory().loadCount()).isEqualTo(1);
        assertThat(shelf.open().changeReference()).isGreaterThan(reference);
    }

    @Test
    void withoutManifestsADamagedFirstHeaderCostsOneBlock() throws IOException {
        disk.delete(LABEL + "/manifest.a");
        disk.delete(LABEL + "/manifest.b");
        shelf.flip("0.records", 3);
        assertThat(salvage().manifestLost()).isTrue();
        assertThat(shelf.contents()).containsExactly(BAD, "second", FILEMARK, "third", FILEMARK);
        assertThat(shelf.store().describe(LABEL)).isEqualTo(ASSUMED);
    }

    @Test
    void everyPartitionComesBack() throws IOException {
        try (Cartridge cartridge = shelf.open()) {
            cartridge.format(List.of(1000L, 1000L));
            Shelf.write(cartridge.partition(0), 0, "index");
            Shelf.write(cartridge.partition(1), 0, "data", FILEMARK);
        }
        damageManifests();
        salvage();
        assertThat(shelf.contents()).containsExactly("index");
        assertThat(Shelf.contents(shelf.open().partition(1))).containsExactly("data", FILEMARK);
    }

    @Test
    void oldRecordsNeverFollowNewOnes() throws IOException {
        byte[] old = shelf.bytes("0.records");
        shelf.holding("FIRST");
        shelf.patch("0.records", ENDS[0], Arrays.copyOfRange(old, ENDS[0], old.length));
        damageManifests();
        salvage();
        assertThat(shelf.contents()).containsExactly("FIRST");
    }

    @Test
    void recordsThatAreNewerThanTheManifestsAreKept() throws IOException {
        byte[] old = shelf.bytes("manifest.a");
        try (Cartridge cartridge = shelf.open()) {
            Shelf.write(cartridge.partition(0), 5, "later");
        }
        shelf.patch("manifest.a", 0, old);
        shelf.patch("manifest.b", 0, old);
        assertThat(salvage().partitions()).containsExactly(new Salvaged.Part(0, 6, 2, 0, 0, 0));
        assertThat(shelf.contents()).startsWith(OBJECTS).endsWith("later");
    }

    @Test
    void recordsThatWereCopiedBeforeAnOverwriteAreNotCutToFitTheLaterManifests() throws IOException {
        byte[] old = shelf.bytes("0.records");
        shelf.holding("FIRST", FILEMARK);
        shelf.patch("0.records", 0, old);
        assertThatThrownBy(shelf::open).hasMessageContaining("has records that do not end where its manifest says");
        salvage();
        assertThat(shelf.contents()).containsExactly(OBJECTS);
    }

    @Test
    void whatIsNotUnderstoodIsNotChanged() throws IOException {
        shelf.patch("0.records", 0, new byte[300]);
        damageManifests();
        long changes = disk.changes();
        assertThatThrownBy(this::salvage).hasMessageContaining("has none of its records in TL0001L4/0.records");
        assertThat(disk.changes()).isEqualTo(changes);

        begin(1);
        shelf.editManifests(manifest -> manifest.putInt(8, 2));
        assertThatThrownBy(this::salvage).hasMessageContaining("has format version 2");
    }

    @ParameterizedTest(name = "manifests lost: {0}")
    @ValueSource(booleans = {false, true})
    void aSalvageThatLosesPowerCanBeRepeated(boolean manifestsLost) throws IOException {
        boolean finished = false;
        for (int step = 0; !finished; step++) {
            begin(step);
            shelf.file("0.records").truncate(200);
            if (manifestsLost) {
                damageManifests();
            }
            disk.sync(List.of(LABEL + "/0.records", LABEL + "/manifest.a", LABEL + "/manifest.b"));
            disk.stopAfter(step);
            try {
                salvage();
                finished = !disk.isStopped();
            } catch (IOException e) {
                assertThat(disk.isStopped()).isTrue();
            }
            disk.powerCycle();
            if (!finished) {
                salvage();
            }
            assertThat(shelf.contents()).as("step %d", step).containsExactly("first", "second", FILEMARK);
        }
    }

    private Salvaged salvage() throws IOException {
        return shelf.store().salvage(ASSUMED);
    }

    private void damageManifests() throws IOException {
        shelf.flip("manifest.a", 26);
        shelf.file("manifest.b").truncate(10);
    }
}
