package org.tapeloop.changer.ibm3582;

import static org.tapeloop.scsi.unit.Trait.MOVES_MEDIUM;
import static org.tapeloop.scsi.unit.Trait.PASSES_PERSISTENT_RESERVATION;
import static org.tapeloop.scsi.unit.Trait.PASSES_QUEUE;
import static org.tapeloop.scsi.unit.Trait.PASSES_RESERVATION;

import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.reserve.PersistentReservations;
import org.tapeloop.scsi.reserve.ReservationType;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.scsi.unit.Trait;

/** The command table (table 5), with the bits that each CDB may carry. An {@code E} at the top of byte 1 is the ignored LUN field. */
final class Commands {
    private static final Trait[] NO_CONFLICT = {PASSES_RESERVATION, PASSES_PERSISTENT_RESERVATION};
    private static final int THIRD_PARTY_DEVICE_ID = 0x0E;

    private final Changer changer;
    private final LogicalUnit unit;
    private final ModePages mode;
    private final BarCodeScanner scanner;

    Commands(Changer changer, ModePages mode, BarCodeScanner scanner) {
        this.changer = changer;
        this.unit = changer.unit();
        this.mode = mode;
        this.scanner = scanner;
    }

    void install(Logs logs, Panel panel, EventLog events, Firmware firmware) {
        addMotion();
        addReports(logs, panel);
        addMaintenance(panel, events, firmware);
        addReservations();
    }

    private void addMotion() {
        Moves moves = new Moves(changer, mode, scanner);
        addIfReady("MOVE MEDIUM", "A5 E0 FFFF FFFF FFFF 00 00 00 00", moves::move, MOVES_MEDIUM);
        addIfReady("POSITION TO ELEMENT", "2B E0 FFFF FFFF 00 00 00 00", moves::positionToElement);
        addIfReady("INITIALIZE ELEMENT STATUS", "07 E0 00 00 00 80", scanner::initialize);
        addIfReady("INITIALIZE ELEMENT STATUS WITH RANGE", "E7 E1 FFFF 00 00 FFFF 00 80", scanner::initializeRange);
        add("REZERO UNIT", "01 E0 00 00 00 00", moves::rezero);
    }

    private void addReports(Logs logs, Panel panel) {
        unit.add(new CommandSpec("INQUIRY", "12 E1 FF 00 FF 00", Identity.of(changer)::handle)
                .alwaysAllowed()
                .with(PASSES_QUEUE));
        unit.add(new CommandSpec("REPORT LUNS", "A0 E0 FF 000000 FFFFFFFF 00 00", TargetPort::reportLuns)
                .alwaysAllowed()
                .with(PASSES_QUEUE));
        unit.add(new CommandSpec("REQUEST SENSE", "03 E0 00 00 FF 00", unit::requestSense).alwaysAllowed());
        addIfReady("TEST UNIT READY", "00 E0 00 00 00 00", Command::good, NO_CONFLICT);
        add("READ ELEMENT STATUS", "B8 FF FFFF FFFF 03 FFFFFF 00 00", new Descriptors(changer, mode, scanner)::report);
        add("MODE SENSE(6)", "1A E8 FF 00 FF 00", mode::sense);
        add("MODE SELECT(6)", "15 F1 00 00 FF 00", mode::select);
        add("LOG SENSE", "4D E0 FF 00 00 FFFF FFFF 00", logs::sense);
        add("LOG SELECT", "4C E0 C0 00 00 00 00 FFFF 00", panel::select);
    }

    private void addMaintenance(Panel panel, EventLog events, Firmware firmware) {
        Diagnostics diagnostics = new Diagnostics(changer);
        Buffers buffers = new Buffers(changer, diagnostics, panel, events, firmware);
        addIfReady("SEND DIAGNOSTIC", "1D F4 00 FFFF 00", diagnostics::send);
        add("READ BUFFER", "3C E7 FF FFFFFF FFFFFF 00", buffers::read);
        add("WRITE BUFFER", "3B E7 FF FFFFFF FFFFFF 00", buffers::write);
    }

    private void addReservations() {
        Reservations reservations = changer.reservations();
        add("RESERVE(6)", "16 EE FF 0000 00", withoutThirdParty(reservations::reserve));
        add("RELEASE(6)", "17 EE FF 00 00 00", withoutThirdParty(reservations::release), NO_CONFLICT);
        // It is not one of the changer's locks: the library has nothing to lock with.
        unit.add(new CommandSpec("PREVENT ALLOW MEDIUM REMOVAL", "1E E0 00 00 01 C0", new MediumRemoval(unit)::handle)
                .when(MediumRemoval::allows, NO_CONFLICT));

        // The drive of each control path handles these itself.
        PersistentReservations persistent = PersistentReservations.perPort(
                unit,
                changer.memory(),
                Set.of(ReservationType.EXCLUSIVE_ACCESS, ReservationType.EXCLUSIVE_ACCESS_REGISTRANTS_ONLY));
        add(
                "PERSISTENT RESERVE OUT",
                "5F FF FF 00 00 00 00 FFFF 00",
                persistent::out,
                PASSES_PERSISTENT_RESERVATION,
                Trait.BUSY_BEHIND_OTHERS);
        Map<Integer, Consumer<Command>> reports = Map.of(
                PersistentReservations.READ_KEYS, persistent::readKeys,
                PersistentReservations.READ_RESERVATION, persistent::readReservation);
        reports.forEach((action, report) ->
                unit.add(new CommandSpec("PERSISTENT RESERVE IN", "5E FF 00 00 00 00 00 FFFF 00", report)
                        .with(PASSES_PERSISTENT_RESERVATION)
                        .serviceAction(action)));
    }

    /** The bit pointer names a field's highest bit, whichever is set, so the usage mask cannot refuse this one. */
    private static Consumer<Command> withoutThirdParty(Consumer<Command> handler) {
        return command -> {
            if ((command.cdb().u8(1) & THIRD_PARTY_DEVICE_ID) != 0) {
                throw CheckCondition.invalidCdbField(1, 3);
            }
            handler.accept(command);
        };
    }

    private void addIfReady(String name, String usage, Consumer<Command> handler, Trait... traits) {
        add(name, usage, changer.whenReady(handler), traits);
    }

    private void add(String name, String usage, Consumer<Command> handler, Trait... traits) {
        unit.add(new CommandSpec(name, usage, handler).with(traits));
    }
}
