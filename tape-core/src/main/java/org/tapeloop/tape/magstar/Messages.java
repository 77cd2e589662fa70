package org.tapeloop.tape.magstar;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.log.LogPage;
import org.tapeloop.scsi.log.LogParameter;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveListener;
import org.tapeloop.tape.drive.TapeSense;

/** The service and media information messages of log page 31h: a queue, of which each LOG SENSE takes one. */
final class Messages implements LogPage, DriveListener {
    static final int PAGE_CODE = 0x31;

    /** Beyond this many, the oldest is dropped. */
    private static final int MAX_WAITING = 16;

    private static final int CONTROL = 0x61;
    private static final int VALUE_BYTES = 64;

    private final DriveCore drive;
    private final Identity identity;
    private final LibraryLink library;
    private final Deque<byte[]> waiting = new ArrayDeque<>();

    Messages(DriveCore drive, Identity identity, LibraryLink library) {
        this.drive = drive;
        this.identity = identity;
        this.library = library;
    }

    boolean isWaiting() {
        return !waiting.isEmpty();
    }

    @Override
    public List<LogParameter> parameters(Command command) {
        return List.of(LogParameter.of(0, CONTROL, waiting.isEmpty() ? new byte[VALUE_BYTES] : waiting.element()));
    }

    @Override
    public void sent(Command command, LogParameter parameter) {
        waiting.poll();
    }

    @Override
    public void cleaningRequested() {
        add(sim("55", drive.cleaning().wearBytes() >= Magstar.CLEANING_INTERVAL ? "890" : "8B0", 0));
    }

    @Override
    public void cleaned() {
        add(sim("57", "9A0", 0));
    }

    void manyRecoveredErrors() {
        add(mim("61", "41", 0));
    }

    void blockMapInvalid() {
        add(mim("62", "71", 0));
    }

    void displayFailure() {
        add(sim("43", "580", 0));
    }

    /** Queues the SIM for a diagnostic that failed, and returns it as the whole log page. */
    byte[] failedDiagnostic(boolean ofLibrary) {
        byte[] sim = sim("42", ofLibrary ? "412" : "772", MagstarAsc.DIAGNOSTIC_FAILURE.code());
        add(sim);
        return Bytes.page(PAGE_CODE, 0, Bytes.concat(new byte[] {0, 0, CONTROL, VALUE_BYTES}, sim));
    }

    @Override
    public void loadFailed(Sense why) {
        if (why.equals(TapeSense.CLEANING_FAILURE)) {
            add(mim("72", "70", why.additional().code()));
        } else {
            note(why);
        }
    }

    /** Queues the message that goes with an error, if there is one. */
    void note(Sense error) {
        int symptom = error.additional().code();
        switch (error.code()) {
            case "3/03/02", "3/0C/00", "3/51/00", "3/85/00", "3/85/01" -> add(mim("60", "42", symptom));
            case "3/09/00", "3/11/00", "3/11/01", "3/11/08", "3/14/00", "3/14/01", "3/14/02", "3/14/03", "3/14/04" ->
                add(mim("61", "22", symptom));
            case "3/31/00", "3/31/01", "3/33/00" -> add(mim("64", "63", symptom));
            case "3/85/02" -> add(sim("41", "271", symptom));
            case "4/09/00", "4/15/01", "4/3B/00", "4/3B/08", "4/52/00", "4/53/00", "4/53/01" ->
                add(sim("42", "672", symptom));
            case "4/40/00", "4/44/00" -> add(sim("42", "772", symptom));
            case "4/4C/00" -> add(sim("42", "113", symptom));
            default -> {}
        }
    }

    private void add(byte[] message) {
        if (waiting.stream().noneMatch(other -> Arrays.equals(other, message))) {
            waiting.add(message);
        }
        if (waiting.size() > MAX_WAITING) {
            waiting.remove();
        }
    }

    /** {@code codes} are the exception, service and severity codes. No FRU is named. */
    private byte[] sim(String message, String codes, int symptom) {
        return message(
                1,
                message,
                Bytes.concat(
                        Bytes.ascii(codes, 3),
                        new byte[3],
                        Bytes.ascii("0000%04X%04X".formatted(symptom, symptom), 12)));
    }

    /** {@code codes} are the exception and severity codes. */
    private byte[] mim(String message, String codes, int symptom) {
        Optional<VolumeId> id = VolumeId.of(drive, library);
        return message(
                2,
                message,
                Bytes.concat(
                        new byte[] {(byte) codes.charAt(0), 0, (byte) codes.charAt(1), 0, 0, 0},
                        Bytes.ascii("%04X".formatted(symptom), 4),
                        id.map(VolumeId::ascii).orElse(Bytes.ascii("", 6)),
                        Bytes.ascii(
                                id.map(known -> known.fromTape() ? "1" : "3").orElse("0"), 1),
                        new byte[1]));
    }

    /** {@code details} are bytes 24 to 41 of the page. */
    private byte[] message(int indicator, String message, byte[] details) {
        return Bytes.concat(
                Bytes.number(indicator, 1),
                new byte[7],
                Bytes.ascii(Magstar.REVISION + message, 6),
                new byte[2],
                details,
                Bytes.ascii("8000" + Magstar.VENDOR + Identity.PLANT + "-", 10),
                identity.serialNumber(),
                Bytes.ascii(library.product(), 8));
    }
}
