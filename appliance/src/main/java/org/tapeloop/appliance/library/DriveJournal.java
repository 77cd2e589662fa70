package org.tapeloop.appliance.library;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.journal.Action;
import org.tapeloop.appliance.journal.Entry;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.tape.cartridge.Run;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.DriveSnapshot;
import org.tapeloop.tape.drive.TapeDrive;

/**
 * Tells the journal what hosts do to the cartridge in one drive. A WRITE only adds to a tally here. The tally becomes an
 * entry at a filemark, when anything else happens to the cartridge, and otherwise every few seconds.
 */
final class DriveJournal implements DriveListener {
    static final Duration TALLY_TIME = Duration.ofSeconds(5);

    private static final Pattern ISCSI_NAME_TYPE = Pattern.compile("(iqn|eui|naa)\\.");

    private final TapeDrive drive;
    private final String place;
    private final Scheduler scheduler;
    private final InstantSource calendar;
    private final Consumer<Entry> journal;

    private @Nullable Tally tally;
    private boolean timerRuns;

    /** One host's writes, end to end on the tape. */
    private static final class Tally {
        final Initiator host;
        final Entry entry;
        final int partition;
        final long firstObject;
        long blocks;
        long filemarks;
        long bytes;
        long lastNanos;

        Tally(Initiator host, Entry entry, int partition, long firstObject) {
            this.host = host;
            this.entry = entry;
            this.partition = partition;
            this.firstObject = firstObject;
        }

        boolean goesOn(Initiator writer, int inPartition, long atObject) {
            return atObject == firstObject + blocks + filemarks && inPartition == partition && writer.equals(host);
        }
    }

    DriveJournal(TapeDrive drive, String place, Scheduler scheduler, InstantSource calendar, Consumer<Entry> journal) {
        this.drive = drive;
        this.place = place;
        this.scheduler = scheduler;
        this.calendar = calendar;
        this.journal = journal;
    }

    /**
     * The name that an allow list has for a host: an iSCSI host's sessions are not told apart. An iSCSI name that has no
     * standard form is marked, since it could be "operator" or a port name.
     */
    static String nameOf(Initiator host) {
        if (host instanceof Initiator.Iscsi iscsi) {
            return ISCSI_NAME_TYPE.matcher(iscsi.name()).lookingAt() ? iscsi.name() : "iscsi:" + iscsi.name();
        }
        return host.toString();
    }

    @Override
    public void writing(Initiator host, int partition, long atObject, Run run) {
        Tally open = tally;
        if (open == null || !open.goesOn(host, partition, atObject)) {
            flush();
            String label = requireNonNull(drive.snapshot().label());
            open = new Tally(host, entry(host, Action.WROTE, label), partition, atObject);
            tally = open;
        }
        open.lastNanos = scheduler.recentNanoTime();
        if (run.isFilemarks()) {
            open.filemarks += run.count();
            flush();
            return;
        }
        open.blocks += run.count();
        open.bytes += run.data().readableBytes();
        if (!timerRuns) {
            timerRuns = true;
            scheduler.schedule(TALLY_TIME, () -> {
                timerRuns = false;
                flush();
            });
        }
    }

    /** Hands the journal the writes that it has not had. */
    void flush() {
        Tally open = tally;
        if (open != null) {
            tally = null;
            Instant last = calendar.instant().minusNanos(scheduler.nanoTime() - open.lastNanos);
            journal.accept(open.entry.over(new Entry.Extent(
                    open.partition, open.firstObject, open.blocks, open.filemarks, open.bytes, Entry.text(last))));
        }
    }

    @Override
    public void ejected() {
        flush();
    }

    @Override
    public void done(Initiator host, Deed deed, String label) {
        flush();
        journal.accept(
                switch (deed) {
                    case LOAD -> entry(host, Action.LOADED, label);
                    case UNLOAD -> entry(host, Action.UNLOADED, label);
                    case FORMAT -> entry(host, Action.FORMATTED, label);
                    case ERASE -> fromPosition(entry(host, Action.ERASED, label));
                });
    }

    private Entry fromPosition(Entry erase) {
        DriveSnapshot.Tape tape = requireNonNull(drive.snapshot().tape());
        return erase.over(new Entry.Extent(tape.partition(), tape.position().objects(), 0, 0, 0, erase.time()));
    }

    private Entry entry(Initiator host, Action action, String label) {
        return Entry.of(calendar.instant(), nameOf(host), action, label).at(place);
    }
}
