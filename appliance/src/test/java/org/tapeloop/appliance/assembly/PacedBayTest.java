package org.tapeloop.appliance.assembly;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.plan.DriveTimes;
import org.tapeloop.changer.robot.ChangerDrive;
import org.tapeloop.changer.robot.UnsavedInventory;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.TapeDrive;

/** A real drive behind the robot's adapter, on virtual time. */
class PacedBayTest {
    private final VirtualScheduler scheduler = new VirtualScheduler();
    private ChangerDrive bay;
    private TapeDrive drive;
    private LocalInitiator host;

    @BeforeEach
    void build() throws IOException {
        build(new DriveTimes(10_000, Duration.ofSeconds(8), Duration.ofSeconds(5), Duration.ofSeconds(14)));
    }

    private void build(DriveTimes times) throws IOException {
        CartridgeStore store =
                new CartridgeStore(new SimulatedDisk(1), UnpooledByteBufAllocator.DEFAULT, new Random(1));
        store.createMissing(
                List.of(new CartridgeSpec("DATA", "LTO-4", 1 << 30), new CartridgeSpec("CLEANER", "LTO-CLEAN", 1)));
        StoredLibrary stored = new StoredLibrary(
                "l700",
                Map.of(),
                0,
                null,
                List.of(new StoredLibrary.Device("frame0", "l700", new Wwn(4), new Wwn(5), "MPC01000001")),
                List.of(new StoredLibrary.Device("drive0", "lto4", new Wwn(2), new Wwn(3), "1000000000")));
        Devices devices = new AssemblyBuilder(
                        Platform.repeatable(scheduler, UnpooledByteBufAllocator.DEFAULT, device -> scheduler.worker()),
                        stored,
                        Storage.withoutSavedState(store, new UnsavedInventory(List.of()), scheduler))
                .buildDevices();
        drive = devices.drives().get(0);
        // The library's own bay is an instant one, which lets the test choose the times.
        bay = new PacedBay(devices.core().drive(Element.drive(0)), drive, times, scheduler);
        host = LocalInitiator.attach(scheduler, devices.ports().get(1).device(), 7);
    }

    private void assertTakes(double seconds, Consumer<Runnable> action) {
        long start = scheduler.nanoTime();
        AtomicBoolean done = new AtomicBoolean();
        action.accept(() -> done.set(true));
        assertThat(scheduler.runUntil(done::get, Duration.ofHours(1))).isTrue();
        assertThat((scheduler.nanoTime() - start) / 1e9).isCloseTo(seconds, Offset.offset(0.05));
    }

    private void assertTakes(double seconds, String cdb, int dataOut) {
        assertTakes(seconds, done -> {
            assertThat(host.send(Cdb.parse(cdb), new byte[dataOut]).outcome()).isEqualTo("GOOD");
            done.run();
        });
    }

    @Test
    void loadingStreamingSearchingAndUnloadingTakeTheirTime() {
        assertTakes(8, done -> bay.load("DATA", false, done, e -> {}));
        host.takeAttentions();
        assertTakes(0, "15 10 0000 00", 0);
        byte[] noise = new byte[100_000];
        new Random(1).nextBytes(noise);
        for (int block = 0; block < 3; block++) {
            assertTakes(10, done -> {
                host.send(Cdb.parse("0A 00 0186A0"), noise);
                done.run();
            });
        }
        assertTakes(10, "11 00 FFFFFF", 0);
        assertTakes(14, "01", 0);
        assertTakes(10, "08 00 0186A0", 0);
        assertTakes(10 + 5, "1B", 0);
        assertTakes(0, bay::takeOut);
    }

    @Test
    void anAbortedCommandStillHoldsTheDriveAndAFailureIsToldAtOnce() {
        bay.load("DATA", false, () -> {}, e -> {});
        scheduler.settle();
        assertThat(host.send("00").outcome()).startsWith("6/");
        assertThat(host.send("00").outcome()).startsWith("6/");
        assertThat(scheduler.nanoTime()).isZero();

        LocalTask waiting = host.start("05");
        scheduler.advance(Duration.ofSeconds(1));
        assertThat(waiting.hasEnded()).isFalse();
        waiting.abort();
        assertTakes(0, "12 00 00 00 24", 0);
        assertTakes(7, "00", 0);
    }

    @Test
    void onlyACartridgeThatDoesNotLoadIsRejected() {
        for (String label : List.of("MISSING", "CLEANER", "DATA")) {
            bay.load(label, false, () -> bay.unload(() -> {}, e -> {}), e -> {});
            scheduler.advance(Duration.ofMinutes(10));
            assertThat(bay.hasRejected()).as(label).isEqualTo(label.equals("MISSING"));
            bay.takeOut(() -> {});
        }
    }

    @Test
    void theRobotHearsWhenACleaningHasEnded() {
        List<Boolean> dirtyAtEject = new ArrayList<>();
        bay.onEject(() -> dirtyAtEject.add(bay.needsCleaning()));
        drive.cleaning().request();
        assertThat(bay.needsCleaning()).isTrue();
        assertThat(Media.kindOf("LTO-CLEAN"))
                .isEqualTo(new CartridgeKind("LTO-CLEAN", "CU", true))
                .matches(bay::accepts);

        assertTakes(5, done -> bay.load("CLEANER", false, done, e -> {}));
        assertThat(dirtyAtEject).containsExactly(false);
    }

    @Test
    void anOlderMediumIsSlowerAndDataThatCompressesIsFaster() throws IOException {
        assertThat(DriveTimes.ULTRIUM_2.rate("LTO-2", 2)).isEqualTo(70e6);
        assertThat(DriveTimes.ULTRIUM_2.rate("LTO-1", 2)).isEqualTo(40e6);
        build(new DriveTimes(10_000, Duration.ZERO, Duration.ZERO, Duration.ZERO, 25_000, Map.of("LTO-4", 5_000L)));
        assertTakes(0, done -> bay.load("DATA", false, done, e -> {}));
        host.takeAttentions();
        assertTakes(20, "0A 00 0186A0", 100_000); // the drive has yet to see how well zeros compress
        assertTakes(4, "0A 00 0186A0", 100_000);
    }
}
