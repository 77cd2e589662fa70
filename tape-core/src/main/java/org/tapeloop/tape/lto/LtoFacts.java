package org.tapeloop.tape.lto;

import java.util.Optional;
import org.tapeloop.scsi.automation.DriveFigures;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveCounter;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.Tally;

/** The figures that the drive tells its library. */
final class LtoFacts implements DriveFigures {
    private static final int PERCENT = 100;

    private final DriveCore drive;
    private final Tally sinceLoad;

    LtoFacts(DriveCore drive) {
        this.drive = drive;
        sinceLoad = drive.newTally();
    }

    @Override
    public Optional<Long> get(Figure figure) {
        return switch (figure) {
            case TAPE_ALERTS -> Optional.of(drive.alerts().page().flags());
            case CLEANINGS -> Optional.of(drive.cleaning().count());
            case CARTRIDGE_LOADS -> drive.tape().map(tape -> tape.memory().loadCount());
            case READ_ERRORS -> whileLoaded(sinceLoad.get(DriveCounter.READ_ERRORS));
            case WRITE_ERRORS -> whileLoaded(sinceLoad.get(DriveCounter.WRITE_ERRORS));
            case READ_RATIO -> whileLoaded(percent(DriveCounter.BYTES_AFTER_DECODING, DriveCounter.BYTES_FROM_MEDIUM));
            case WRITE_RATIO -> whileLoaded(percent(DriveCounter.BYTES_BEFORE_ENCODING, DriveCounter.BYTES_TO_MEDIUM));
            case PARTITION_0_CAPACITY_BYTES -> partition(0).map(LoadedTape.Space::capacityBytes);
            case PARTITION_0_REMAINING_BYTES -> partition(0).map(LoadedTape.Space::remainingBytes);
            case PARTITION_1_CAPACITY_BYTES -> partition(1).map(LoadedTape.Space::capacityBytes);
            case PARTITION_1_REMAINING_BYTES -> partition(1).map(LoadedTape.Space::remainingBytes);
        };
    }

    private Optional<Long> whileLoaded(long value) {
        return drive.tape().map(tape -> value);
    }

    private Optional<LoadedTape.Space> partition(int number) {
        return drive.tape()
                .flatMap(tape -> tape.partitions().stream().skip(number).findFirst());
    }

    private long percent(DriveCounter logical, DriveCounter stored) {
        return sinceLoad.get(stored) == 0 ? 0 : PERCENT * sinceLoad.get(logical) / sinceLoad.get(stored);
    }
}
