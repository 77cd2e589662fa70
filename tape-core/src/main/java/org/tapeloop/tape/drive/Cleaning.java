package org.tapeloop.tape.drive;

import java.nio.ByteBuffer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether a drive wants cleaning, and how often it has had it. Both survive a restart. A dirty drive works as well. */
public final class Cleaning {
    private static final Logger LOG = LoggerFactory.getLogger(Cleaning.class);

    /** Cleanings (8 bytes), bytes moved since the last (8), and why one is due (1). */
    private static final String SAVED = "cleaning.v1";

    private static final int SAVED_BYTES = 17;
    private static final int REQUESTED = 0x01;
    private static final int WORN = 0x02;

    private final DriveCore drive;
    private final Rules rules;
    private long count;
    private long wearBytes;
    private long movedAtLastCheck;

    /** {@link #REQUESTED}, {@link #WORN}, both or neither. */
    private int reasons;

    /**
     * A family's figures.
     *
     * @param usesPerCartridge the cleanings after which a cleaning cartridge has expired
     * @param intervalBytes the bytes to and from the medium after which it asks, at the next unload; 0 for never
     */
    public record Rules(int usesPerCartridge, long intervalBytes) {}

    Cleaning(DriveCore drive) {
        this.drive = drive;
        rules = drive.config().model().family().cleaning();
        drive.services()
                .memory()
                .load(SAVED)
                .filter(saved -> saved.length == SAVED_BYTES)
                .map(ByteBuffer::wrap)
                .ifPresent(saved -> {
                    count = saved.getLong();
                    wearBytes = saved.getLong();
                    reasons = saved.get();
                });
        if (isDue()) {
            drive.alerts().raise(Alerts.CLEAN_NOW);
        }
    }

    public boolean isDue() {
        return reasons != 0;
    }

    /** Whether it is due for another reason than the interval, which may have passed too. */
    public boolean isRequested() {
        return (reasons & REQUESTED) != 0;
    }

    /** To and from the medium since the last cleaning, as of the last unload. */
    public long wearBytes() {
        return wearBytes;
    }

    public long count() {
        return count;
    }

    public void request() {
        ask(REQUESTED);
    }

    void unloaded() {
        long moved = drive.counters().get(DriveCounter.BYTES_TO_MEDIUM)
                + drive.counters().get(DriveCounter.BYTES_FROM_MEDIUM);
        if (rules.intervalBytes() == 0 || moved == movedAtLastCheck) {
            return;
        }
        wearBytes += moved - movedAtLastCheck;
        movedAtLastCheck = moved;
        if (wearBytes >= rules.intervalBytes() && (reasons & WORN) == 0) {
            ask(WORN);
        } else {
            save();
        }
    }

    void cleaned() {
        count++;
        wearBytes = 0;
        reasons = 0;
        drive.alerts().clear(Alerts.CLEAN_NOW);
        drive.alerts().raise(Alerts.CLEANING_MEDIA);
        save();
        drive.tell(DriveListener::cleaned);
    }

    private void ask(int reason) {
        drive.alerts().raise(Alerts.CLEAN_NOW);
        int before = reasons;
        reasons |= reason;
        if (reasons != before) {
            save();
        }
        if (before == 0) {
            drive.tell(DriveListener::cleaningRequested);
        }
    }

    private void save() {
        byte[] value = ByteBuffer.allocate(SAVED_BYTES)
                .putLong(count)
                .putLong(wearBytes)
                .put((byte) reasons)
                .array();
        drive.services()
                .memory()
                .store(
                        SAVED,
                        value,
                        () -> {},
                        e -> LOG.warn("{}: could not save its cleaning record: {}", drive, e.toString()));
    }
}
