package org.tapeloop.tape.scsi2;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Trait;
import org.tapeloop.scsi.unit.UnitRules;
import org.tapeloop.tape.drive.CoreCommands;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.Firmware;

/** The command table of one SCSI-2 drive. The protected methods are where a maker's drive may differ. */
public class Scsi2Firmware implements Firmware {
    private final DriveCore drive;
    private final Inquiry inquiry;
    private final int algorithm;

    protected Scsi2Firmware(DriveCore drive, Inquiry inquiry, int algorithm) {
        this.drive = drive;
        this.inquiry = inquiry;
        this.algorithm = algorithm;
    }

    /** SCSI-2 has one code for every kind of reset. */
    @Override
    public UnitRules rules() {
        return new UnitRules(this::encode).preventionOutlastsLogins().onEveryReset(Asc.POWER_ON_OR_RESET_OCCURRED);
    }

    @Override
    public List<CommandSpec> commands(LogicalUnit unit, CoreCommands core) {
        List<CommandSpec> table = new ArrayList<>(Scsi2Family.discovery(inquiry));
        table.add(new CommandSpec("TEST UNIT READY", "00 00 00 00 00 00", core::testUnitReady));
        table.add(new CommandSpec("REQUEST SENSE", "03 00 00 00 FF 00", core::requestSense).alwaysAllowed());
        motions(core).forEach(row -> table.add(row.with(Trait.MOVES_MEDIUM)));
        // A host would not connect the failure of one of these with its data, so a deferred error waits for another.
        Stream.of(controls(unit, core), pages(unit, core), maintenance(unit, core))
                .flatMap(rows -> rows)
                .forEach(row -> table.add(row.with(Trait.PASSES_DEFERRED_ERROR)));
        return table;
    }

    protected byte[] encode(Sense sense) {
        return SenseFormat.SHORTEST.encode(sense);
    }

    /** The handler for a command that reads the tape or moves over it, given the core's. */
    protected Consumer<Command> reading(Consumer<Command> handler) {
        return handler;
    }

    /** The handler for WRITE or WRITE FILEMARKS, given the core's. */
    protected Consumer<Command> writing(Consumer<Command> handler) {
        return handler;
    }

    protected ModeHeader modeHeader(LogicalUnit unit, CoreCommands core) {
        return core.modeHeader();
    }

    protected List<ModePage> modePages(Scsi2Pages standard) {
        return List.of(
                Scsi2Pages.errorRecovery(),
                new ModePage("02 0E" + "00".repeat(14)), // disconnect-reconnect
                Scsi2Pages.control(),
                standard.compression(),
                standard.configuration(),
                Scsi2Pages.onePartition(),
                Scsi2Pages.tapeAlert());
    }

    protected LogPages logPages(LogicalUnit unit, Scsi2Pages standard) {
        return standard.logs(List.of());
    }

    protected Stream<CommandSpec> maintenance(LogicalUnit unit, CoreCommands core) {
        return Stream.of(new CommandSpec("SEND DIAGNOSTIC", "1D 17 00 0000 00", core::sendDiagnostic));
    }

    private Stream<CommandSpec> motions(CoreCommands core) {
        return Stream.of(
                new CommandSpec("REWIND", "01 01 00 00 00 00", core::rewind),
                new CommandSpec("READ", "08 03 FFFFFF 00", reading(core::read)),
                new CommandSpec("WRITE", "0A 01 FFFFFF 00", writing(core::write)),
                new CommandSpec("WRITE FILEMARKS", "10 01 FFFFFF 00", writing(core::writeFilemarks)),
                new CommandSpec("SPACE", "11 07 FFFFFF 00", reading(core::space6)),
                new CommandSpec("VERIFY", "13 01 FFFFFF 00", reading(core::verify)),
                new CommandSpec("ERASE", "19 03 00 00 00 00", core::erase),
                new CommandSpec("LOAD UNLOAD", "1B 01 00 00 03 00", core::loadUnload),
                new CommandSpec("LOCATE(10)", "2B 05 00 FFFFFFFF 00 00 00", reading(core::locate10)));
    }

    private static Stream<CommandSpec> controls(LogicalUnit unit, CoreCommands core) {
        Reservations reservations = new Reservations(unit);
        return Stream.of(
                new CommandSpec("READ BLOCK LIMITS", "05 00 00 00 00 00", core::readBlockLimits),
                new CommandSpec("RESERVE(6)", "16 00 00 00 00 00", reservations::reserve),
                new CommandSpec("RELEASE(6)", "17 00 00 00 00 00", reservations::release)
                        .with(Trait.PASSES_RESERVATION),
                new CommandSpec("PREVENT ALLOW MEDIUM REMOVAL", "1E 00 00 00 01 00", core::preventAllowMediumRemoval)
                        .when(MediumRemoval::allows, Trait.PASSES_RESERVATION),
                new CommandSpec("READ POSITION", "34 01 00 00 00 00 00 00 00 00", core::readPosition));
    }

    private Stream<CommandSpec> pages(LogicalUnit unit, CoreCommands core) {
        Scsi2Pages standard = new Scsi2Pages(drive, algorithm);
        ModeParameters modes = new ModeParameters(
                unit,
                drive.services().memory(),
                modeHeader(unit, core),
                modePages(standard),
                Set.of(
                        ModeParameters.Option.IGNORE_PF,
                        ModeParameters.Option.ACCEPT_ECHO,
                        ModeParameters.Option.EMPTY_PAGE_ZERO));
        LogPages logs = logPages(unit, standard);
        return Stream.of(
                new CommandSpec("MODE SELECT(6)", "15 10 00 00 FF 00", modes::select),
                new CommandSpec("MODE SENSE(6)", "1A 08 FF 00 FF 00", modes::sense),
                new CommandSpec("MODE SELECT(10)", "55 10 00 00 00 00 00 FFFF 00", modes::select),
                new CommandSpec("MODE SENSE(10)", "5A 08 FF 00 00 00 00 FFFF 00", modes::sense),
                new CommandSpec("LOG SELECT", "4C 02 C0 00 00 00 00 FFFF 00", command -> logs.select(unit, command)),
                new CommandSpec("LOG SENSE", "4D 00 FF 00 00 FFFF FFFF 00", logs::sense));
    }
}
