package org.tapeloop.changer.scalar;

import java.util.Optional;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.LibrarySetup;
import org.tapeloop.changer.smc.ElementReservations;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.changer.smc.StatusReport;
import org.tapeloop.changer.smc.VolumeSearch;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.Trait;

/**
 * The command table (table 2-5), with the bits that each CDB may carry. An {@code E} at the top of byte 1 is the old
 * LUN field, which the library ignores.
 */
final class ScalarCommands {
    private static final int MAX_ELEMENT_DESCRIPTORS = 848;
    private static final int MAX_ELEMENT_RESERVATIONS = 256;
    private static final int THIRD_PARTY_DEVICE_ID = 0x0E;
    private static final int POSITION_INVERT = 8;

    private final Changer changer;
    private final ScalarCounts counts;
    private final ScalarConditions conditions;
    private final ScalarMedia media;
    private final ScalarScanner scanner;
    private final ScalarAccessor accessor;
    private final ScalarHistory history;
    private final ScalarBuffers buffers;
    private final ScalarOpenings openings;

    ScalarCommands(Changer changer) {
        this.changer = changer;
        counts = new ScalarCounts(changer.library().inventory().usage());
        conditions = new ScalarConditions(changer, counts);
        scanner = new ScalarScanner(changer, conditions, counts);
        media = new ScalarMedia(changer.library(), scanner::doubtLabels);
        accessor = new ScalarAccessor(changer, media, scanner, conditions);
        history = new ScalarHistory(changer);
        buffers = new ScalarBuffers(changer, history, conditions);
        openings = new ScalarOpenings(changer, conditions, counts);
    }

    void install() {
        changer.absentUnit().add(inquiry(Inquiry.NO_DEVICE));
        changer.unit().add(inquiry(Inquiry.MEDIUM_CHANGER));
        addReports();
        addElementCommands();
        addReservations();
        addMaintenance();
    }

    private CommandSpec inquiry(int peripheral) {
        return new CommandSpec(
                        "INQUIRY",
                        "12 E1 FF 00 FF 00",
                        ScalarIdentity.of(changer, peripheral, conditions, buffers)::handle)
                .alwaysAllowed()
                .with(Trait.PASSES_QUEUE);
    }

    private void addReports() {
        LibrarySetup setup = changer.library().setup();
        ScalarFrames frames = new ScalarFrames(setup.drives().size(), setup.settings());
        ScalarModePages modes = new ScalarModePages(changer, frames, media.page());
        row("TEST UNIT READY", "00 E0 00 00 00 00", changer.whenReady(accessor::testReady))
                .with(Trait.PASSES_RESERVATION);
        row("REQUEST SENSE", "03 E0 00 00 FF 00", changer.unit()::requestSense)
                .alwaysAllowed()
                .with(Trait.PASSES_QUEUE);
        row("MODE SELECT(6)", "15 F1 00 00 FF 00", modes::select);
        row("MODE SENSE(6)", "1A E8 FF 00 FF 00", modes::sense);
        row(
                "LOG SENSE",
                "4D E0 FF 00 00 FFFF FFFF 00",
                new ScalarLogs(changer, frames, accessor, scanner, history, counts)::sense);
    }

    private void addElementCommands() {
        Motion motion = new Motion(changer, accessor);
        ScalarDescriptors descriptors = new ScalarDescriptors(changer.library(), media, scanner);
        VolumeSearch search = new VolumeSearch(changer, descriptors, media);
        row("REZERO UNIT", "01 E0 00 00 00 00", changer.unlessFailing(accessor::rezero));
        ready("INITIALIZE ELEMENT STATUS", "07 E0 00 00 00 00", scanner::initialize);
        ready("INITIALIZE ELEMENT STATUS WITH RANGE", "E7 E1 FFFF 00 00 FFFF 00 00", scanner::initializeRange);
        ready("POSITION TO ELEMENT", "2B E0 FFFF FFFF 00 00 01 00", withoutInvert(motion::position));
        ready("MOVE MEDIUM", "A5 E0 FFFF FFFF FFFF 00 00 00 00", motion::move).with(Trait.MOVES_MEDIUM);
        ready("REQUEST VOLUME ELEMENT ADDRESS", "B5 FF FFFF FFFF 00 FFFFFF 00 00", search::report);
        ready("SEND VOLUME TAG", "B6 EF FFFF 00 1F 00 00 FFFF 00 00", search::send);
        ready(
                "READ ELEMENT STATUS",
                "B8 FF FFFF FFFF 03 FFFFFF 00 00",
                command -> new StatusReport(changer, descriptors, command)
                        .addSelected(element -> true)
                        .send(0));
    }

    private void addReservations() {
        ElementReservations elements = new ElementReservations(
                        changer, MAX_ELEMENT_DESCRIPTORS, MAX_ELEMENT_RESERVATIONS)
                .badElement(Asc.PARAMETER_VALUE_INVALID)
                .fields(new FieldMask("00 00 FFFF FFFF"))
                .spanTypes()
                .refuseOverlap()
                .emptyListSupersedes()
                .ignoreUnknownId();
        row("RESERVE(6)", "16 EF FF FFFF 00", withoutThirdParty(elements::reserve));
        row("RELEASE(6)", "17 EF FF 00 00 00", withoutThirdParty(elements::release))
                .with(Trait.PASSES_RESERVATION);
        row("PREVENT ALLOW MEDIUM REMOVAL", "1E E0 00 00 01 C0", openings::preventAllow)
                .when(MediumRemoval::allows, Trait.PASSES_RESERVATION);
    }

    private void addMaintenance() {
        ScalarDiagnostics diagnostics = new ScalarDiagnostics(changer, accessor, scanner, buffers, conditions);
        row("RECEIVE DIAGNOSTIC RESULTS", "1C E0 00 FFFF 00", diagnostics::receive);
        row("SEND DIAGNOSTIC", "1D F4 00 FFFF 00", evenUntaught(openings.unlessStationOpen(diagnostics::send)));
        row("WRITE BUFFER", "3B E7 FF FFFFFF FFFFFF 00", buffers::write);
        row("READ BUFFER", "3C E7 FF FFFFFF FFFFFF 00", buffers::read);
    }

    /** As {@link Changer#whenReady}, for the command that teaches the library. */
    private Consumer<Command> evenUntaught(Consumer<Command> handler) {
        return command -> {
            Optional<Sense> refusal = changer.halt().isPresent() ? changer.notReady() : conditions.stoppingOnceTaught();
            if (refusal.isPresent()) {
                throw new CheckCondition(refusal.get());
            }
            changer.unlessFailing(handler).accept(command);
        };
    }

    /** Table 10-1 gives this refusal a qualifier of its own. */
    private static Consumer<Command> withoutInvert(Consumer<Command> handler) {
        return command -> {
            if (command.cdb().bit(POSITION_INVERT, 0)) {
                throw CheckCondition.illegalRequest(
                        ScalarSense.INVALID_INVERT_FIELD, FieldPointer.cdb(POSITION_INVERT, 0));
            }
            handler.accept(command);
        };
    }

    /** The pointer names the top bit of the device ID, whichever of its bits is set. */
    private static Consumer<Command> withoutThirdParty(Consumer<Command> handler) {
        return command -> {
            if ((command.cdb().u8(1) & THIRD_PARTY_DEVICE_ID) != 0) {
                throw CheckCondition.invalidCdbField(1, 3);
            }
            handler.accept(command);
        };
    }

    private CommandSpec ready(String name, String usage, Consumer<Command> handler) {
        return row(name, usage, changer.whenReady(openings.unlessStationOpen(handler)));
    }

    private CommandSpec row(String name, String usage, Consumer<Command> handler) {
        CommandSpec spec = new CommandSpec(name, usage, handler);
        changer.unit().add(spec);
        return spec;
    }
}
