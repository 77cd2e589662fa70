package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.drive.Rig.LABEL;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.tape.cartridge.Attribute;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeMemory;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.disk.SimulatedDisk;

class LoadingTest {
    @AutoClose
    private final Rig rig = Rig.empty();

    private final TapeDrive drive = rig.drive;

    @Test
    void aCartridgeGoesInAndComesOut() {
        assertThat(drive.accepts("LTO-4")).isTrue();
        assertThat(drive.accepts("DLT-IV")).isFalse();
        assertThat(rig.send(Rig.LOAD).outcome()).isEqualTo("2/3A/00");
        assertThat(rig.send(Rig.UNLOAD).outcome()).isEqualTo("2/3A/00");
        CompletableFuture<Void> loading = drive.load(LABEL, false);
        assertThat(rig.host.start(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/04/01");
        assertThat(rig.await(loading)).isCompleted();
        rig.host.takeAttentions();

        Position position = new Position(1, 0, 49);
        assertThat(rig.record("a").drive.snapshot())
                .isEqualTo(new DriveSnapshot(
                        DriveState.LOADED,
                        LABEL,
                        new DriveSnapshot.Tape("LTO-4", false, 32 << 20, position, position, 0, 1),
                        null));
        assertThatThrownBy(drive::takeOut).hasMessage("drive 0 is LOADED, not EJECTED");
        assertThatThrownBy(() -> drive.load("OTHER", false)).hasMessage("drive 0 is LOADED, not EMPTY");

        CompletableFuture<Void> unloading = drive.unload();
        assertThat(rig.host.start(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/04/00");
        assertThat(rig.await(unloading)).isCompleted();
        assertThat(drive.takeOut()).isEqualTo(LABEL);
        assertThat(drive.snapshot()).isEqualTo(new DriveSnapshot(DriveState.EMPTY, null, null, null));
        assertThat(rig.load(false).readAll()).containsExactly("a");
    }

    @Test
    void everyLoadGivesEachInitiatorOneAttention() {
        LocalInitiator other = rig.attach(2);
        rig.load(false).good(Rig.LOAD);
        assertThat(other.takeAttentions()).containsExactly("6/28/00");
        rig.good(Rig.UNLOAD, Rig.UNLOAD, Rig.LOAD);
        assertThat(rig.host.takeAttentions()).containsExactly("6/28/00");
        assertThat(other.takeAttentions()).containsExactly("6/28/00");
    }

    @Test
    void aProtectedMountLastsUntilTheCartridgeLeaves() {
        rig.load(true).good(Rig.UNLOAD, Rig.LOAD);
        rig.host.takeAttentions();
        assertThat(rig.send("1A 00 00 00 04 00").dataHex()).isEqualTo("0B 48 90 08");
        assertThat(rig.startWrite(0, 1, new byte[1]).outcome()).isEqualTo("7/27/00");
        assertThat(rig.send(Rig.WRITE_FILEMARK).outcome()).isEqualTo("7/27/00");
        assertThat(rig.send("19 00 00 00 00 00").outcome()).isEqualTo("7/27/00");
        rig.good(Rig.UNLOAD);
        drive.takeOut();
        rig.load(false).record("a");
    }

    @Test
    void preventStopsTheHostAndTheChanger() {
        rig.load(false).good("1E 00 00 00 01 00");
        assertThat(drive.isRemovalPrevented()).isTrue();
        assertThat(rig.send(Rig.UNLOAD).outcome()).isEqualTo("5/53/02");
        assertThatThrownBy(drive.unload()::join).hasRootCauseMessage("a host prevents medium removal from drive 0");
        rig.good("1E 00 00 00 00 00", Rig.UNLOAD);
    }

    @Test
    void aCartridgeThatCannotBeLoadedSaysWhyAndCanBeTakenOut() throws IOException {
        assertLoadFails(
                "GONE", "3/53/00", "cartridge GONE has no folder GONE; put it back, or run tapeloop cartridge delete");
        rig.create(new CartridgeSpec("DLT", "DLT-IV", 1 << 20));
        assertLoadFails("DLT", "3/30/00", "cartridge DLT is DLT-IV, which model lto4 cannot use");
        rig.disk.open("DLT/manifest.a").write(11, ByteBuffer.wrap(new byte[] {2}));
        assertLoadFails("DLT", "3/30/01", "cartridge DLT has format version 2; this Tapeloop reads version 1");

        rig.load(false).record("a").good(Rig.UNLOAD);
        rig.disk.delete(drive.takeOut() + "/0.records");
        assertLoadFails(
                LABEL,
                "3/31/00",
                "cartridge TL0001L4 has lost its records file (TL0001L4/0.records); restore its folder, or run tapeloop cartridge repair --salvage");
    }

    @Test
    void aCartridgeWhoseMemoryHasNoRoomForItsHistoryIsUnloaded() throws IOException {
        try (Cartridge cartridge = rig.store.open(LABEL)) {
            CartridgeMemory full = cartridge.memory();
            for (int id = 0x1400; id < 0x1408; id++) {
                full = full.with(Attribute.of(0, id, Attribute.BINARY, new byte[65_525]));
            }
            cartridge.setMemory(full);
        }
        rig.load(false).record("kept");
        assertThat(rig.await(drive.unload())).isCompleted();
        drive.takeOut();
        assertThat(rig.load(false).readAll()).containsExactly("kept");
    }

    @Test
    void aHistoryThatCannotBeWrittenDoesNotStopTheUnload() {
        rig.load(false).record("kept", "|").disk.setFailing(SimulatedDisk.Operation.WRITE);
        rig.good(Rig.UNLOAD);
        rig.disk.setFailing();
        try (Rig later = rig.afterPowerCut()) {
            assertThat(later.readAll()).containsExactly("kept", "|");
        }
    }

    @Test
    void anUnloadThatLosesDataFailsOnceAndTheHostStillHears() {
        rig.load(false).record("lost").disk.setFailing(SimulatedDisk.Operation.WRITE);
        assertThatThrownBy(rig.await(drive.unload())::join)
                .hasMessageEndingWith("buffered data for cartridge TL0001L4 was lost: Input/output error");
        assertThat(drive.isEjected()).isFalse();
        assertThat(rig.await(drive.unload())).isCompleted();
        assertThat(Rig.sense(rig.send(Rig.TEST_UNIT_READY))).isEqualTo("71 03 00000000 0C00");
    }

    @Test
    void anUnloadWaitsForTheCommandInProgress() {
        rig.load(false).setBlockLength(1);
        rig.write(1, 10_000, new byte[10_000]);
        rig.good(Rig.REWIND);
        LocalTask read = rig.host.start("08 01 00 27 10 00");
        assertThat(rig.await(drive.unload())).isCompleted();
        assertThat(read.data()).hasSize(10_000);
    }

    @Test
    void dataThatArrivesAfterAnUnloadIsRefused() {
        LocalTask write = rig.load(false).startWrite(0, 1, new byte[1]);
        assertThat(rig.await(drive.unload())).isCompleted();
        assertThat(write.outcome()).isEqualTo("2/04/00");
    }

    @Test
    void closeSyncsEvenIfRemovalIsPrevented() {
        rig.load(false).record("a").good("1E 00 00 00 01 00");
        assertThat(rig.await(drive.close())).isCompleted();
        assertThat(rig.send(Rig.LOAD).outcome()).isEqualTo("2/3A/00");
        assertThat(rig.afterPowerCut().readAll()).containsExactly("a");
    }

    @Test
    void closeFollowsALoadInProgress() throws IOException {
        CompletableFuture<Void> loading = drive.load(LABEL, false);
        assertThat(rig.await(drive.close())).isCompleted();
        assertThat(loading).isCompleted();
        rig.store.open(LABEL).close();
    }

    private void assertLoadFails(String label, String sense, String cause) {
        assertThatThrownBy(rig.await(drive.load(label, false))::join).hasMessageEndingWith(cause);
        assertThat(drive.snapshot().problem()).isEqualTo(cause);
        assertThat(rig.read(0, 1).outcome()).isEqualTo(sense);
        assertThat(rig.send(Rig.LOAD).outcome()).isEqualTo(sense);
        assertThat(drive.takeOut()).isEqualTo(label);
        assertThat(rig.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/3A/00");
    }

    @Test
    void aHeldCartridgeStaysInTheDriveWithOnlyItsMemoryInReach() {
        try (Rig held = Rig.loaded().record("kept")) {
            assertThat(held.send("1B 00 00 00 0A 00").outcome()).isEqualTo("5/24/00");
            held.good("1B 00 00 00 08 00");
            assertThat(held.drive.isEjected()).isFalse();
            assertThat(held.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/04/02");
            assertThat(held.write(Rig.ascii("x")).outcome()).isEqualTo("2/04/02");
            assertThat(held.send("8C 00 000000 00 00 00 0003 00000011 00 00").dataHex())
                    .endsWith("00 03 80 00 08 00 00 00 00 00 00 00 01");
            held.good(Rig.LOAD);
            assertThat(held.host.takeAttentions()).containsExactly("6/28/00");
            assertThat(held.readAll()).containsExactly("kept");
        }
    }

    @Test
    void anEjectedCartridgeCanBeDrawnToTheHoldPointAndTheChangerCanTakeItFromThere() {
        try (Rig held = Rig.loaded()) {
            held.good(Rig.UNLOAD, "1B 00 00 00 09 00");
            held.host.takeAttentions();
            assertThat(held.send(Rig.TEST_UNIT_READY).outcome()).isEqualTo("2/04/02");
            assertThat(held.await(held.drive.unload())).isCompleted();
            held.drive.takeOut();
            assertThat(held.send("1B 00 00 00 09 00").outcome()).isEqualTo("2/3A/00");
            held.load(false).good(Rig.TEST_UNIT_READY);
        }
    }
}
