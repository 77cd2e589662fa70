package org.tapeloop.appliance.metrics;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.DriveSnapshot;
import org.tapeloop.tape.drive.DriveState;
import org.tapeloop.tape.drive.TapeDrive;
import org.tapeloop.transport.PortThread;

/** The metrics of the changer and the drives. */
public final class DeviceMetrics {
    private DeviceMetrics() {}

    public static void bind(Metrics metrics, PortThread thread, TapeLibrary library) {
        library.changers().forEach(changer -> bindCommands(metrics, thread, changer.name(), changer.unit()));
        metrics.counters("changer_moves", "Cartridge moves", library.robot().moves(), MoveOutcome.class, "outcome");
        metrics.info("changer", "The library's model", "model", library.model().name());

        for (ElementType type : ElementType.STANDARD) {
            metrics.gauge(
                    thread,
                    "changer_elements",
                    "Places for a cartridge",
                    () -> library.blueprint().elements(type).size(),
                    "type",
                    Metrics.label(type));
        }
        for (ElementType type : ElementType.values()) {
            metrics.gauge(
                    thread,
                    "changer_cartridges",
                    "Cartridges, by the type of their place",
                    () -> (double) library.inventory().all().stream()
                            .filter(cartridge -> cartridge.place().type() == type)
                            .count(),
                    "type",
                    Metrics.label(type));
        }
    }

    public static void bind(Metrics metrics, PortThread thread, TapeDrive drive) {
        String name = drive.config().name();
        bindCommands(metrics, thread, name, drive.unit());
        bindBothWays(
                metrics,
                drive,
                "drive_bytes",
                "Data that hosts wrote or read",
                DriveCounter.BYTES_WRITTEN,
                DriveCounter.BYTES_READ);
        bindBothWays(
                metrics,
                drive,
                "drive_medium_bytes",
                "Data written to cartridges or read from them, as stored",
                DriveCounter.BYTES_TO_MEDIUM,
                DriveCounter.BYTES_FROM_MEDIUM);
        bindBothWays(
                metrics,
                drive,
                "drive_errors",
                "Writes or reads of the cartridge that failed",
                DriveCounter.WRITE_ERRORS,
                DriveCounter.READ_ERRORS);
        for (DriveState state : DriveState.values()) {
            metrics.gauge(
                    thread,
                    "drive_state",
                    "1 for the state that the drive is in",
                    () -> drive.snapshot().state() == state ? 1 : 0,
                    "drive",
                    name,
                    "state",
                    Metrics.label(state));
        }
        metrics.gauge(
                thread,
                "drive_cartridge_used_ratio",
                "How full the loaded cartridge's current partition is",
                () -> usedRatio(drive.snapshot().tape()),
                "drive",
                name);
    }

    private static double usedRatio(DriveSnapshot.@Nullable Tape tape) {
        return tape == null ? 0 : (double) tape.end().offset() / tape.capacityBytes();
    }

    private static void bindBothWays(
            Metrics metrics, TapeDrive drive, String name, String help, DriveCounter write, DriveCounter read) {
        String label = drive.config().name();
        metrics.counter(name, help, () -> drive.counters().get(write), "drive", label, "direction", "write");
        metrics.counter(name, help, () -> drive.counters().get(read), "drive", label, "direction", "read");
    }

    /** A series appears with its first command. Unknown opcodes share one name, so hosts cannot make more. */
    private static void bindCommands(Metrics metrics, PortThread thread, String device, LogicalUnit unit) {
        Map<String, Map<Status, Runnable>> tallies = new HashMap<>();
        BiFunction<String, Status, Runnable> tally =
                (command, status) -> tallies.computeIfAbsent(command, name -> new EnumMap<>(Status.class))
                        .computeIfAbsent(
                                status,
                                key -> metrics.tally(
                                        "scsi_commands",
                                        "Commands that ended with a status",
                                        "device",
                                        device,
                                        "command",
                                        command,
                                        "status",
                                        Metrics.label(status)));
        // So that the metric is there before any host is.
        Runnable unused = tally.apply("INQUIRY", Status.GOOD);
        thread.run(() -> unit.addListener(
                (command, status, sense) -> tally.apply(command.name(), status).run()));
    }
}
