package org.tapeloop.tape.magstar;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.tapeloop.scsi.automation.MagstarLibrary.Verdict;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.LoadedTape;

/** SEND DIAGNOSTIC and RECEIVE DIAGNOSTIC RESULTS, for the drive and for the changer at LUN 1. */
final class Diagnostics {
    static final int GENERAL_PAGE = 0x80;
    private static final String SUPPORTED_PAGES = "00 00 0002 00 80";
    private static final int LENGTH = 3;
    private static final int HEADER_BYTES = 4;
    private static final int MESSAGE_BYTES = 72;
    private static final int FMR_BYTES = 80;
    private static final int ERROR = 0x01;
    private static final int BLOCKED = 0x04;
    private static final int ERROR_WITH_MESSAGE = 0x03;
    private static final int SCSI_ID_MASK = 0x0F;

    private final DriveCore drive;
    private final CoreCommands core;
    private final LibraryLink library;
    private final Messages messages;
    private final Buffers buffers;
    private final Faults faults;
    private final TapePath path;

    /** For each of the two logical units. */
    private final Map<LogicalUnit, byte[]> results = new HashMap<>();

    private final BitSet traps = new BitSet();

    /** Only a dump shows them. */
    private String driveParameters = "";

    private OptionalInt nextId = OptionalInt.empty();
    private OptionalInt temporaryId = OptionalInt.empty();

    Diagnostics(
            DriveCore drive,
            CoreCommands core,
            LibraryLink library,
            Messages messages,
            Buffers buffers,
            Faults faults,
            TapePath path) {
        this.faults = faults;
        this.path = path;
        this.drive = drive;
        this.core = core;
        this.library = library;
        this.messages = messages;
        this.buffers = buffers;
    }

    int currentScsiId() {
        return temporaryId.orElse(library.scsiId());
    }

    void powerOn() {
        results.clear();
        traps.clear();
        driveParameters = "";
        nextId = OptionalInt.empty();
        temporaryId = OptionalInt.empty();
        buffers.forgetDumps();
    }

    /** A hardware error, or a fault symptom code that has a trap, makes a dump. */
    void note(Sense error) {
        if (!buffers.hasUnreadDump()
                && (error.key() == SenseKey.HARDWARE_ERROR
                        || traps.get(error.additional().code()))) {
            dump(error.code(), true);
        }
    }

    void send(Command command) {
        Cdb cdb = command.cdb();
        if (!cdb.bit(1, 4)) {
            throw CheckCondition.invalidCdbField(1, 4);
        }
        boolean selfTest = cdb.bit(1, 2);
        if (selfTest && cdb.u16(LENGTH) != 0) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        results.remove(command.unit());
        nextId = isForDrive(command) ? OptionalInt.empty() : nextId;
        if (selfTest) {
            // Table 102 gives the library one code for a hardware error
            Sense failure = isForDrive(command) ? Fault.SELF_TEST_FAILURE.sense() : Sense.INTERNAL_FAILURE;
            selfTest(command, command::good, () -> command.fail(failure));
        } else if (cdb.u16(LENGTH) == 0) {
            command.good();
        } else {
            Optional<LoadedTape> meant = drive.tape();
            command.receiveParameters(cdb.u16(LENGTH), page -> take(command, page, meant));
        }
    }

    /** With no results to give, it lists the pages. */
    void receive(Command command) {
        if (nextId.isPresent() && isForDrive(command)) {
            temporaryId = nextId;
            nextId = OptionalInt.empty();
            Download.unitsOf(command).forEach(unit -> unit.clear(Set.of(DeviceState.RESERVATIONS), null));
        }
        command.reply(
                results.getOrDefault(command.unit(), Bytes.hex(SUPPORTED_PAGES)),
                command.cdb().u16(LENGTH));
    }

    private static boolean isForDrive(Command command) {
        return command.unit().equals(command.port().unitAt(Lun.ZERO));
    }

    private void take(Command command, ParameterList page, Optional<LoadedTape> meant) {
        if (page.length() < HEADER_BYTES || page.length() != HEADER_BYTES + page.u16(2)) {
            throw CheckCondition.invalidCdbField(LENGTH);
        }
        if (page.u8(0) != GENERAL_PAGE) {
            page.requireWithin(new FieldMask("00 00 0000"));
            command.good();
            return;
        }
        Routine routine = Routine.of(page);
        if (routine != Routine.LIBRARY && !isForDrive(command)) {
            throw page.invalid(Routine.ID);
        }
        routine.check(command.cdb(), page, drive, meant);
        if (routine.forbidsCartridge() && DamagedTape.isAnyLoaded(drive)) {
            // Table 103 does not give the library 2C/00
            throw isForDrive(command)
                    ? CheckCondition.illegalRequest(Asc.COMMAND_SEQUENCE_ERROR)
                    : page.invalid(Routine.FLAGS, 0);
        }
        run(command, routine, page);
    }

    private void run(Command command, Routine routine, ParameterList page) {
        switch (routine) {
            case CHANGE_SCSI_ID -> {
                nextId = OptionalInt.of(page.u8(Routine.PARAMETERS) & SCSI_ID_MASK);
                end(command, routine, new byte[] {(byte) nextId.getAsInt(), (byte) library.scsiId()});
            }
            case POST_A -> post(command, routine, DamagedTape.isAnyLoaded(drive) ? BLOCKED : 0);
            case POST_B -> testTapePath(command, routine);
            case LIBRARY ->
                library.diagnose(verdict -> command.resume(() -> end(
                        command,
                        routine,
                        verdict == Verdict.FAILED ? failure(true) : flags(verdict == Verdict.BLOCKED ? BLOCKED : 0))));
            case WRITE_DUMP -> overwrite(command, routine, buffers.dump());
            case CREATE_FMR_CARTRIDGE ->
                overwrite(command, routine, Bytes.ascii("FMR 3570 " + Magstar.REVISION, FMR_BYTES));
            case FORCE_DUMP -> {
                if (!buffers.hasUnreadDump()) {
                    dump("forced", false);
                }
                command.good();
            }
            case SET_TRAP, REMOVE_TRAP -> {
                traps.set(page.u16(Routine.PARAMETERS), routine == Routine.SET_TRAP);
                command.good();
            }
            case SET_PARAMETERS -> {
                driveParameters = HexFormat.of().formatHex(page.toByteArray(), Routine.PARAMETERS, page.length());
                command.good();
            }
            case RESET_VSARS -> {
                path.resetStatistics();
                command.good();
            }
            case RESET_DRIVE -> {
                command.good();
                Download.unitsOf(command).forEach(LogicalUnit::restart);
            }
        }
    }

    private void dump(String cause, boolean automatic) {
        buffers.dump(
                "%s %s %s parameters=%s traps=%s"
                        .formatted(library.product(), cause, drive.snapshot(), driveParameters, traps),
                automatic);
    }

    /** After a failed write the tape stays where it is, with its deferred error and the data that can be recovered. */
    private void overwrite(Command command, Routine routine, byte[] block) {
        LoadedTape tape = drive.requireReady();
        if (tape.hasFailedWrite()) {
            end(command, routine, flags(BLOCKED));
        } else if (faults.senseOf(Work.REWIND, Work.WRITE).isPresent()) {
            end(command, routine, flags(ERROR));
        } else {
            tape.overwrite(command, block, written -> end(command, routine, flags(written ? 0 : ERROR)));
        }
    }

    /** POST B has the read, write and motion tests. */
    private void testTapePath(Command command, Routine routine) {
        if (faults.senseOf(Work.READ, Work.WRITE, Work.LOCATE, Work.SPACE_FILEMARKS, Work.SPACE_TO_END)
                .isPresent()) {
            end(command, routine, failure(false));
        } else {
            post(command, routine, drive.requireReady().hasFailedWrite() ? BLOCKED : 0);
        }
    }

    private void post(Command command, Routine routine, int flags) {
        selfTest(command, () -> end(command, routine, flags(flags)), () -> end(command, routine, failure(false)));
    }

    private void selfTest(Command command, Runnable passed, Runnable failed) {
        if (faults.has(Fault.SELF_TEST_FAILURE)) {
            failed.run();
        } else {
            core.selfTest(command, passed, failed);
        }
    }

    private static byte[] flags(int flags) {
        return Bytes.concat(Bytes.number(flags, 1), new byte[MESSAGE_BYTES]);
    }

    private byte[] failure(boolean ofLibrary) {
        return Bytes.concat(Bytes.number(ERROR_WITH_MESSAGE, 1), messages.failedDiagnostic(ofLibrary));
    }

    private void end(Command command, Routine routine, byte[] found) {
        results.put(command.unit(), routine.results(found));
        command.good();
    }
}
