package org.tapeloop.tape.magstar;

import static org.tapeloop.scsi.unit.Trait.MOVES_MEDIUM;
import static org.tapeloop.scsi.unit.Trait.PASSES_DEFERRED_ERROR;
import static org.tapeloop.scsi.unit.Trait.PASSES_QUEUE;
import static org.tapeloop.scsi.unit.Trait.PASSES_RESERVATION;
import static org.tapeloop.scsi.unit.Trait.PASSES_UNIT_ATTENTION;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.LoadedTape;
import org.tapeloop.tape.drive.Medium;
import org.tapeloop.tape.drive.TapeSense;

/** Table 4, and the parts that serve it. An {@code E} at the top of byte 1 is the old LUN field, which is ignored. */
final class MagstarCommands {
    static final int TRANSFER_LENGTH = 2;
    private static final int SENSE_LENGTH = 4;
    private static final int SPACE_CODE_TOP_BIT = 2;
    private static final int TCLP = 2;
    private static final int LONG = 1;
    private static final int ALLOCATION_LENGTH = 7;
    private static final int WRTOK_AND_DEFLT = 0xA0;
    private static final int BUFFERED_FOR_ONE_INITIATOR = 2;
    private static final int NOMINAL_MEGABYTES = 5000;
    private static final Set<SenseKey> AFTER_MOTION =
            EnumSet.of(SenseKey.NO_SENSE, SenseKey.RECOVERED_ERROR, SenseKey.BLANK_CHECK);

    private final DriveCore drive;
    private final CoreCommands core;
    private final Identity identity;
    private final Reservations reservations;
    private final ModePages modes;
    private final Logs logs;
    private final Warnings warnings;
    private final Buffers buffers;
    private final Diagnostics diagnostics;
    private final Display display;
    private final SenseData sense;
    private final Faults faults;
    private final TapePath path;
    private final Background background;
    private final DamagedTape damaged;
    private final Definition definition;
    private final Travel travel = new Travel();

    /** Null if the buffer may hold the data of several. */
    private @Nullable Nexus soleWriter;

    private long readyAtNanos;

    MagstarCommands(DriveCore drive, LogicalUnit unit, CoreCommands core) {
        this.drive = drive;
        this.core = core;
        LibraryLink library = new LibraryLink(unit.automation());
        identity = new Identity(drive, library);
        definition = new Definition(drive, unit);
        faults = new Faults();
        background = new Background(drive);
        damaged = new DamagedTape(drive, unit);
        Volume volume = new Volume(drive, background);
        Messages messages = new Messages(drive, identity, library);
        reservations = new Reservations(unit);
        modes = new ModePages(drive, unit, core.modeHeader(), library, volume, faults);
        warnings = new Warnings(drive, unit, modes);
        Lifetime lifetime = new Lifetime(drive, warnings::statisticFilled);
        logs = new Logs(drive, library, messages, lifetime);
        buffers = new Buffers(identity, new Download(drive, unit));
        path = new TapePath(drive, library, faults, modes, new ErrorCounts(logs, drive.newTally()), messages);
        diagnostics = new Diagnostics(drive, core, library, messages, buffers, faults, path);
        display = new Display(drive, library);
        sense = new SenseData(
                drive, library, volume, messages, warnings, buffers, diagnostics, faults, new ErrorCodes());

        List.of(volume, lifetime, messages, logs, warnings, display, path, damaged, travel, sense.codes())
                .forEach(drive::addListener);
        drive.setWear(path);
        readyAtNanos = drive.services().scheduler().nanoTime();
        unit.busyWhile(this::isPoweringUp);
        unit.automation()
                .offer(
                        MagstarDrive.class,
                        new DriveLink(
                                core, identity, definition, diagnostics, faults, modes, warnings, this::isPoweringUp));
        unit.deferredErrors(this::takeDeferredError);
        unit.addListener(this::finished);
        unit.onReset(kind -> {
            logs.noteReset(kind);
            if (kind == Reset.POWER_ON) {
                volume.endAssociation();
                diagnostics.powerOn();
                readyAtNanos = drive.services().scheduler().nanoTime()
                        + library.powerUpTime().toNanos();
            }
        });
    }

    static CommandSpec inquiry(Inquiry data) {
        return new CommandSpec("INQUIRY", "12 E1 FF 00 FF 00", data::handle)
                .alwaysAllowed()
                .with(PASSES_QUEUE);
    }

    /** The bridge's command, not the drive's. */
    static CommandSpec reportLuns() {
        return new CommandSpec("REPORT LUNS", "A0 E0 FF 000000 FFFFFFFF 00 00", TargetPort::reportLuns)
                .alwaysAllowed()
                .with(PASSES_QUEUE);
    }

    SenseData sense() {
        return sense;
    }

    Display display() {
        return display;
    }

    List<CommandSpec> table() {
        Consumer<Command> modeSelect = command -> modes.select(command, this::takeDeferredError);
        return List.of(
                new CommandSpec("TEST UNIT READY", "00 E0 01 00 00 00", this::testUnitReady)
                        .when(cdb -> cdb.bit(2, 0) || background.isRunning(), PASSES_DEFERRED_ERROR)
                        .when(cdb -> background.isRunning(), PASSES_QUEUE, PASSES_UNIT_ATTENTION),
                motion(
                        "REWIND",
                        "01 E1 00 00 00 00",
                        path.guarding(damaged.onceTold(background.immediateAfterFlush(core::rewind)))),
                new CommandSpec("REQUEST SENSE", "03 E0 00 00 FF 00", this::requestSense)
                        .alwaysAllowed()
                        .when(cdb -> background.isRunning(), PASSES_QUEUE),
                aside("READ BLOCK LIMITS", "05 E0 00 00 00 00", core::readBlockLimits),
                motion("READ", "08 E3 FFFFFF 00", core::read),
                motion("WRITE", "0A E1 FFFFFF 00", bounded(inTurn(core::write))),
                motion("READ REVERSE", "0F E7 FFFFFF 00", requiring(2, core::readReverse)),
                motion("WRITE FILEMARKS", "10 E1 FFFFFF 00", inTurn(core::writeFilemarks)),
                motion("SPACE", "11 E7 FFFFFF 00", this::space),
                inquiry(identity.inquiry()),
                motion("RECOVER BUFFERED DATA", "14 E3 FFFFFF 00", bounded(this::recoverBufferedData)),
                aside("MODE SELECT(6)", "15 F0 00 00 FF 00", modeSelect),
                aside("RESERVE(6)", "16 E0 00 00 00 00", reservations::reserve),
                aside("RELEASE(6)", "17 E0 00 00 00 00", reservations::release).with(PASSES_RESERVATION),
                motion("ERASE", "19 E3 00 00 00 00", requiring(0, background.immediate(1, core::erase))),
                aside("MODE SENSE(6)", "1A E8 FF 00 FF 00", modes::sense).with(PASSES_RESERVATION),
                motion(
                        "LOAD UNLOAD",
                        "1B E1 00 00 01 00",
                        path.guarding(damaged.onceTold(background.immediateAfterFlush(this::loadUnload)))),
                aside("RECEIVE DIAGNOSTIC RESULTS", "1C E0 00 FFFF 00", diagnostics::receive),
                aside("SEND DIAGNOSTIC", "1D F7 00 FFFF 00", diagnostics::send),
                aside("PREVENT ALLOW MEDIUM REMOVAL", "1E E0 00 00 01 00", core::preventAllowMediumRemoval),
                motion("LOCATE(10)", "2B E3 00 FFFFFFFF 00 FF 00", background.immediateAfterFlush(core::locate10)),
                aside("READ POSITION", "34 E6 00 00 00 00 00 00 00 00", this::readPosition),
                aside("WRITE BUFFER", "3B E7 FF FFFFFF FFFFFF 00", buffers::write),
                aside("READ BUFFER", "3C E7 FF FFFFFF FFFFFF 00", buffers::read).with(PASSES_UNIT_ATTENTION),
                aside("CHANGE DEFINITION", "40 E0 01 7F 00 00 00 00 00 00", definition::change),
                aside("REPORT DENSITY SUPPORT", "44 01 00 00 00 00 00 FFFF 00", this::reportDensitySupport),
                aside("LOG SELECT", "4C E2 C0 00 00 00 00 FFFF 00", counted(logs::select)),
                aside("LOG SENSE", "4D E0 FF 00 00 FFFF FFFF 00", counted(logs::sense))
                        .with(PASSES_UNIT_ATTENTION),
                aside("MODE SELECT(10)", "55 F0 00 00 00 00 00 FFFF 00", modeSelect),
                aside("MODE SENSE(10)", "5A E8 FF 00 00 00 00 FFFF 00", modes::sense)
                        .with(PASSES_RESERVATION),
                reportLuns(),
                aside("DISPLAY MESSAGE", "C0 FF FF FF FF FF", display::handle));
    }

    private CommandSpec motion(String name, String usage, Consumer<Command> handler) {
        Consumer<Command> watched = command -> {
            travel.begin(command);
            handler.accept(command);
        };
        return new CommandSpec(name, usage, watched).with(MOVES_MEDIUM);
    }

    private static CommandSpec aside(String name, String usage, Consumer<Command> handler) {
        return new CommandSpec(name, usage, handler).with(PASSES_DEFERRED_ERROR);
    }

    /** For a bit of byte 1 that must be set. */
    private static Consumer<Command> requiring(int bit, Consumer<Command> handler) {
        return command -> {
            if (!command.cdb().bit(1, bit)) {
                throw CheckCondition.invalidCdbField(1, bit);
            }
            handler.accept(command);
        };
    }

    private static Consumer<Command> bounded(Consumer<Command> handler) {
        return command -> {
            if (command.cdb().u24(TRANSFER_LENGTH) > Magstar.MAX_BLOCK_BYTES) {
                throw CheckCondition.invalidCdbField(TRANSFER_LENGTH);
            }
            handler.accept(command);
        };
    }

    private boolean isPoweringUp() {
        return drive.services().scheduler().nanoTime() - readyAtNanos < 0;
    }

    private Optional<Sense> takeDeferredError(Command command) {
        Optional<Sense> error = warnings.take(command);
        return error.isPresent() ? error : path.takeVcrError(command);
    }

    private void testUnitReady(Command command) {
        Optional<Sense> obstacle = obstacle();
        if (obstacle.isPresent()) {
            command.fail(obstacle.get());
        } else {
            command.good();
        }
    }

    /** While work goes on, attentions and deferred errors wait, so that a host can poll for its end. */
    private void requestSense(Command command) {
        boolean atLogicalEnd =
                drive.tape().filter(LoadedTape::isPastEarlyWarning).isPresent();
        Sense state = obstacle().orElse(atLogicalEnd ? Sense.NONE.with(Sense.Flag.EOM) : Sense.NONE);
        if (background.isRunning()) {
            command.reply(sense.encode(command, state), command.cdb().u8(SENSE_LENGTH));
        } else {
            command.unit().requestSense(command, state);
        }
    }

    private Optional<Sense> obstacle() {
        return background.obstacle().or(() -> damaged.isPresent() ? Optional.empty() : drive.obstacle());
    }

    private void recoverBufferedData(Command command) {
        if (damaged.isPresent()) {
            core.recoverFromEmptyBuffer(command);
        } else {
            core.recoverBufferedData(command, modes.recoversNewestFirst());
            if (command.cdb().u24(TRANSFER_LENGTH) != 0) {
                modes.beginRecovery();
            }
        }
    }

    /** The code has three bits here, and those from 100b on are not supported. */
    private void space(Command command) {
        if (command.cdb().bit(1, SPACE_CODE_TOP_BIT)) {
            throw CheckCondition.invalidCdbField(1, SPACE_CODE_TOP_BIT);
        }
        core.space6(command);
    }

    private void readPosition(Command command) {
        if (command.cdb().bit(1, TCLP) != command.cdb().bit(1, LONG)) {
            throw CheckCondition.invalidCdbField(1, TCLP);
        }
        if (damaged.isPresent()
                || (faults.has(Fault.POSITION_LOST) && drive.obstacle().isEmpty())) {
            DamagedTape.positionUnknown(command);
        } else {
            core.readPosition(command);
        }
    }

    /** Note 4 of table 4: NOT READY stops an unload, but no load. A cartridge with any other error can be unloaded. */
    private void loadUnload(Command command) {
        boolean load = command.cdb().bit(4, 0);
        Sense state = drive.obstacle().orElse(Sense.NONE);
        boolean notReady = state.key() == SenseKey.NOT_READY || state.equals(TapeSense.LOAD_FAILED);
        if (faults.has(Fault.NOT_CONFIGURED) || (notReady && !load)) {
            throw new CheckCondition(state);
        }
        if (load) {
            drive.whenAtRest(command, () -> core.loadUnload(command));
        } else if (damaged.isPresent() && core.isRemovalPrevented()) {
            throw new CheckCondition(TapeSense.REMOVAL_PREVENTED);
        } else {
            drive.forgetLoadFailure();
            core.loadUnload(command);
        }
    }

    /** In buffered mode 2, what other initiators have buffered goes to the tape first. */
    private Consumer<Command> inTurn(Consumer<Command> write) {
        return command -> {
            Nexus writer = command.nexus();

            if (writer.equals(soleWriter)) {
                write.accept(command);
            } else if (drive.settings().header(writer).bufferedMode() == BUFFERED_FOR_ONE_INITIATOR) {
                drive.requireReady().flush(command, () -> {
                    soleWriter = writer;
                    write.accept(command);
                });
            } else {
                soleWriter = null;
                write.accept(command);
            }
        };
    }

    /** The buffer may have gone to the tape since the last command. */
    private Consumer<Command> counted(Consumer<Command> handler) {
        return command -> {
            if (logs.update()) {
                warnings.logFilled(command);
            }
            handler.accept(command);
        };
    }

    private void reportDensitySupport(Command command) {
        List<Medium.Density> densities = List.of(Magstar.B_FORMAT, Magstar.C_FORMAT);
        if (command.cdb().bit(1, 0)) {
            if (drive.obstacle().isPresent()) {
                throw new CheckCondition(SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE));
            }
            densities = List.of(drive.requireReady().medium().density());
        }
        byte[] rest = Bytes.concat(
                new byte[2],
                Bytes.concat(densities.stream().map(MagstarCommands::descriptor).toList()));
        command.reply(
                Bytes.concat(Bytes.number(rest.length, 2), rest), command.cdb().u16(ALLOCATION_LENGTH));
    }

    private static byte[] descriptor(Medium.Density density) {
        return Bytes.concat(
                new byte[] {(byte) density.code(), 0, (byte) WRTOK_AND_DEFLT, 0, 0},
                Bytes.number(density.bitsPerMm(), 3),
                Bytes.number(density.width() / 10, 2),
                Bytes.number(density.tracks(), 2),
                Bytes.number(NOMINAL_MEGABYTES, 4),
                Bytes.ascii(density.organization(), 8),
                Bytes.ascii(density.name(), 8),
                Bytes.ascii("", 20));
    }

    private void finished(Command command, Status status, @Nullable Sense condition) {
        boolean answeredEarly = background.ended(command);
        if (answeredEarly && condition != null) {
            warnings.failedLate(command, condition);
        }
        if (logs.count(command.isAborted() && !answeredEarly, condition)) {
            warnings.logFilled(command);
        }
        modes.noteBuffer();
        boolean carriedOut = condition == null
                ? status == Status.GOOD
                : AFTER_MOTION.contains(condition.key()) && !condition.has(Sense.Flag.DEFERRED);
        if ((travel.ended(command) || carriedOut) && command.has(MOVES_MEDIUM) && Work.movesTape(command.cdb())) {
            if (carriedOut) {
                sense.codes().clear();
            }
            display.moved();
            warnings.moved(command, Work.of(command.cdb()) == Work.WRITE);
        }
    }
}
