package org.tapeloop.appliance.api;

import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.drive.DriveConfig;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.DriveSnapshot;
import org.tapeloop.tape.drive.TapeDrive;
import org.tapeloop.text.Choices;

/** A drive at one moment. Its byte counts are since the start, so two readings give a rate. */
record DriveStatus(
        String name,
        String vendor,
        String product,
        String serialNumber,
        String state,
        @Nullable String label,
        @Nullable Tape tape,
        @Nullable String problem,
        boolean cleaningDue,
        long bytesWritten,
        long bytesRead) {
    /** A loaded cartridge. The capacity and the places are those of the current partition. */
    record Tape(String medium, boolean writeProtected, int partition, long capacityBytes, Place position, Place end) {}

    /** A place on the tape, as READ POSITION counts, and the capacity that is used before it. */
    record Place(long object, long file, long usedBytes) {}

    /** Call it on the library's thread. */
    static DriveStatus of(TapeDrive drive) {
        DriveConfig config = drive.config();
        DriveSnapshot now = drive.snapshot();
        DriveSnapshot.Tape tape = now.tape();
        return new DriveStatus(
                config.name(),
                config.model().vendor(),
                config.model().product(),
                config.serialNumber(),
                Choices.nameOf(now.state()),
                now.label(),
                tape == null
                        ? null
                        : new Tape(
                                tape.medium(),
                                tape.writeProtected(),
                                tape.partition(),
                                tape.capacityBytes(),
                                place(tape.position()),
                                place(tape.end())),
                now.problem(),
                drive.cleaning().isDue(),
                drive.counters().get(DriveCounter.BYTES_WRITTEN),
                drive.counters().get(DriveCounter.BYTES_READ));
    }

    private static Place place(Position position) {
        return new Place(position.objects(), position.filemarks(), position.offset());
    }
}
