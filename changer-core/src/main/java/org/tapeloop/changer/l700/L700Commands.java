package org.tapeloop.changer.l700;

import static org.tapeloop.scsi.unit.Trait.MOVES_MEDIUM;
import static org.tapeloop.scsi.unit.Trait.PASSES_PERSISTENT_RESERVATION;
import static org.tapeloop.scsi.unit.Trait.PASSES_QUEUE;
import static org.tapeloop.scsi.unit.Trait.PASSES_RESERVATION;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.ElementReservations;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.changer.smc.StatusReport;
import org.tapeloop.changer.smc.VolumeSearch;
import org.tapeloop.scsi.inquiry.Inquiry;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.reserve.PersistentReservations;
import org.tapeloop.scsi.reserve.PersistentRules;
import org.tapeloop.scsi.reserve.ReservationType;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.scsi.unit.Trait;

/**
 * The command table (table 6-1), with the bits that each CDB may carry and the conflicts of tables 3-4 and 3-5. An
 * {@code E} at the top of byte 1 is the old LUN field, which the library ignores.
 */
final class L700Commands {
    private static final Trait[] NO_CONFLICT = {PASSES_RESERVATION, PASSES_PERSISTENT_RESERVATION};
    private static final int MAX_ELEMENT_DESCRIPTORS = 16;
    private static final int MAX_ELEMENT_RESERVATIONS = 64;

    private final Changer changer;
    private final LogicalUnit unit;
    private final L700Logs logs;
    private final L700Conditions conditions;
    private final L700Drives drives;
    private final L700Audit audit;

    L700Commands(Changer changer, L700Conditions conditions, L700Drives drives) {
        this.changer = changer;
        this.unit = changer.unit();
        this.conditions = conditions;
        this.drives = drives;
        logs = new L700Logs(changer, conditions);
        audit = new L700Audit(changer, logs);
    }

    private static CommandSpec inquiry(Inquiry data) {
        return new CommandSpec("INQUIRY", "12 E1 FF 00 FF 00", data::handle)
                .alwaysAllowed()
                .with(PASSES_QUEUE);
    }

    void install() {
        changer.absentUnit().add(inquiry(L700Identity.absent(changer)));
        addReports();
        addElementCommands();
        addReservations();
        addMaintenance();
    }

    private void addReports() {
        L700ModePages mode = new L700ModePages(changer, logs);
        unit.add(inquiry(L700Identity.library(changer, conditions)))
                .add(ready("TEST UNIT READY", "00 E0 00 00 00 00", Command::good))
                .add(new CommandSpec("REQUEST SENSE", "03 E0 00 00 FF 00", unit::requestSense).alwaysAllowed())
                .add(new CommandSpec("REPORT LUNS", "A0 0000000000 FFFFFFFF 00 00", TargetPort::reportLuns)
                        .with(PASSES_QUEUE, PASSES_PERSISTENT_RESERVATION))
                .add(new CommandSpec("MODE SELECT(6)", "15 F1 00 00 FF 00", mode::select))
                .add(new CommandSpec("MODE SENSE(6)", "1A E8 FF 00 FF 00", mode::sense))
                .add(new CommandSpec("LOG SENSE", "4D E0 FF 00 00 FFFF FFFF 00", logs::sense).with(NO_CONFLICT));
    }

    private void addElementCommands() {
        Motion motion = new Motion(changer, new L700Moves(changer, conditions, drives));
        L700Descriptors descriptors = new L700Descriptors(changer, conditions, drives);
        VolumeSearch search = new VolumeSearch(changer, descriptors, new L700Labels());
        // The manual's first three are checked and do nothing: the library always knows its inventory.
        unit.add(ready("REZERO UNIT", "01 E0 00 00 00 00", Command::good))
                .add(ready("INITIALIZE ELEMENT STATUS", "07 E0 00 00 00 80", Command::good));
        for (String opcode : List.of("E7", "37")) {
            unit.add(
                    ready("INITIALIZE ELEMENT STATUS WITH RANGE", opcode + " E3 FFFF 00 00 FFFF 00 80", Command::good));
        }
        unit.add(ready("POSITION TO ELEMENT", "2B E0 FFFF FFFF 00 00 00 00", motion::position))
                .add(ready("MOVE MEDIUM", "A5 E0 FFFF FFFF FFFF 00 00 00 C0", motion::move)
                        .with(MOVES_MEDIUM))
                .add(ready(
                                "READ ELEMENT STATUS",
                                "B8 FF FFFF FFFF 03 FFFFFF 00 80",
                                command -> readElementStatus(command, descriptors))
                        .when(L700Commands::wantsCurrentData, NO_CONFLICT))
                .add(ready("SEND VOLUME TAG", "B6 EF FFFF 00 1F 00 00 FFFF 00 00", search::send))
                .add(ready("REQUEST VOLUME ELEMENT ADDRESS", "B5 FF FFFF FFFF 00 FFFFFF 00 00", search::report));
    }

    private void addReservations() {
        ElementReservations elements =
                new ElementReservations(changer, MAX_ELEMENT_DESCRIPTORS, MAX_ELEMENT_RESERVATIONS);
        Set<ReservationType> types =
                Set.of(ReservationType.EXCLUSIVE_ACCESS, ReservationType.EXCLUSIVE_ACCESS_REGISTRANTS_ONLY);
        PersistentReservations persistent = new PersistentReservations(
                unit, changer.reservations(), changer.memory(), new PersistentRules(types, true, elements));
        unit.add(new CommandSpec("RESERVE(6)", "16 E1 FF FFFF 00", elements::reserve))
                .add(new CommandSpec("RELEASE(6)", "17 E1 FF 00 00 00", elements::release).with(PASSES_RESERVATION))
                .add(reserveIn(PersistentReservations.READ_KEYS, persistent::readKeys))
                .add(reserveIn(PersistentReservations.READ_RESERVATION, persistent::readReservation))
                .add(new CommandSpec("PERSISTENT RESERVE OUT", "5F 1F FF 00 00 00 00 FFFF 00", persistent::out)
                        .with(PASSES_PERSISTENT_RESERVATION))
                .add(new CommandSpec(
                                "PREVENT ALLOW MEDIUM REMOVAL",
                                "1E E0 00 00 01 C0",
                                command -> L700Caps.preventAllow(changer, command))
                        .when(MediumRemoval::allows, NO_CONFLICT));
    }

    private void addMaintenance() {
        unit.add(ready("SEND DIAGNOSTIC", "1D F4 00 FFFF 00", new L700Diagnostics(changer, logs, audit)::send))
                .add(new CommandSpec(
                        "WRITE BUFFER",
                        "3B 07 00 FFFFFF FFFFFF 00",
                        new L700Microcode(changer, conditions, logs)::write));
    }

    private CommandSpec ready(String name, String usage, Consumer<Command> handler) {
        // The others do not wait behind a diagnostic, but hear that the library is initializing.
        return new CommandSpec(name, usage, changer.whenReady(handler)).when(cdb -> audit.isUnderWay(), PASSES_QUEUE);
    }

    private static CommandSpec reserveIn(int action, Consumer<Command> handler) {
        return new CommandSpec("PERSISTENT RESERVE IN", "5E 1F 00 00 00 00 00 FFFF 00", handler)
                .serviceAction(action)
                .with(PASSES_PERSISTENT_RESERVATION);
    }

    private static boolean wantsCurrentData(Cdb cdb) {
        return cdb.bit(6, 1);
    }

    private void readElementStatus(Command command, DescriptorFormat descriptors) {
        boolean playground = command.cdb().bit(11, 7);
        boolean allTypes = (command.cdb().u8(1) & 0x0F) == 0;
        if (playground && !allTypes) {
            throw CheckCondition.invalidCdbField(11, 7);
        }
        StatusReport report = new StatusReport(changer, descriptors, command).addSelected(element -> true);
        (playground ? report.addAllOrNone(ElementType.RESERVED) : report).send(0);
    }
}
