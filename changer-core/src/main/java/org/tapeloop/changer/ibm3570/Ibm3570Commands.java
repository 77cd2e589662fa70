package org.tapeloop.changer.ibm3570;

import static org.tapeloop.scsi.unit.Trait.MOVES_MEDIUM;
import static org.tapeloop.scsi.unit.Trait.PASSES_QUEUE;
import static org.tapeloop.scsi.unit.Trait.PASSES_RESERVATION;
import static org.tapeloop.scsi.unit.Trait.PASSES_UNIT_ATTENTION;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.Halt;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.smc.DescriptorFormat;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.changer.smc.ElementReservations;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.changer.smc.StatusReport;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;

/** Table 89. An {@code E} at the top of byte 1 is the old LUN field, which is ignored. */
record Ibm3570Commands(Changer changer, ServiceMessages messages, Origins origins) {
    private static final int MAX_ELEMENT_DESCRIPTORS = 64;
    private static final int MAX_ELEMENT_RESERVATIONS = 64;
    private static final int PAGE_CONTROL = 2;
    private static final int SAVED_VALUES = 3;
    private static final int DVCID = 6;

    void install(Motion.Rules moves) {
        LogicalUnit unit = changer.unit();
        Ibm3570Pages pages = new Ibm3570Pages(changer);
        ModeParameters modes = pages.modes();
        LogPages logs = new LogPages().page(ServiceMessages.PAGE_CODE, messages);
        Consumer<Command> modeSense = report(control -> control != SAVED_VALUES, modes::sense);
        Motion motion = new Motion(changer, moves);
        ElementReservations elements = new ElementReservations(
                        changer, MAX_ELEMENT_DESCRIPTORS, MAX_ELEMENT_RESERVATIONS)
                .badElement(Asc.INVALID_ELEMENT_ADDRESS)
                .spanTypes()
                .ignoreUnknownId();
        Consumer<Command> drive = TargetPort.sharedWith(Lun.ZERO);
        unit.add(new CommandSpec("TEST UNIT READY", "00 E0 01 00 00 00", changer.whenReady(Command::good)))
                .add(new CommandSpec(
                                "REQUEST SENSE",
                                "03 E0 00 00 FF 00",
                                command -> unit.requestSense(
                                        command, changer.notReady().orElse(Sense.NONE)))
                        .alwaysAllowed())
                // The library always knows its inventory.
                .add(new CommandSpec(
                        "INITIALIZE ELEMENT STATUS", "07 E0 00 00 00 00", changer.whenReady(Command::good)))
                .add(new CommandSpec("INQUIRY", "12 E1 FF 00 FF 00", pages.inquiry()::handle)
                        .alwaysAllowed()
                        .with(PASSES_QUEUE))
                .add(new CommandSpec("MODE SELECT(6)", "15 F0 00 00 FF 00", modes::select))
                .add(new CommandSpec("RESERVE(6)", "16 E1 FF FFFF 00", elements::reserve))
                .add(new CommandSpec("RELEASE(6)", "17 E1 FF 00 00 00", elements::release).with(PASSES_RESERVATION))
                .add(new CommandSpec("MODE SENSE(6)", "1A E8 FF 00 FF 00", modeSense).with(PASSES_RESERVATION))
                .add(new CommandSpec("RECEIVE DIAGNOSTIC RESULTS", "1C E0 00 FFFF 00", drive))
                .add(new CommandSpec("SEND DIAGNOSTIC", "1D F7 00 FFFF 00", drive))
                .add(new CommandSpec(
                        "POSITION TO ELEMENT", "2B E0 FFFF FFFF 00 00 00 00", changer.whenReady(motion::position)))
                .add(new CommandSpec("WRITE BUFFER", "3B E7 FF FFFFFF FFFFFF 00", drive))
                // Of the commands that are not supported, this alone leaves an attention waiting.
                .add(new CommandSpec("READ BUFFER", "3C FF FF FFFFFF FFFFFF FF", command -> {
                            throw CheckCondition.illegalRequest(Asc.INVALID_COMMAND_OPERATION_CODE);
                        })
                        .with(PASSES_UNIT_ATTENTION))
                .add(new CommandSpec(
                                "LOG SENSE",
                                "4D E0 FF 00 00 FFFF FFFF 00",
                                report(control -> control == LogPages.CURRENT_CUMULATIVE, logs::sense))
                        .with(PASSES_UNIT_ATTENTION))
                .add(new CommandSpec("MODE SELECT(10)", "55 F0 00 00 00 00 00 FFFF 00", modes::select))
                .add(new CommandSpec("MODE SENSE(10)", "5A E8 FF 00 00 00 00 FFFF 00", modeSense)
                        .with(PASSES_RESERVATION))
                // The bridge's command, not the library's
                .add(new CommandSpec("REPORT LUNS", "A0 E0 FF 000000 FFFFFFFF 00 00", TargetPort::reportLuns)
                        .alwaysAllowed()
                        .with(PASSES_QUEUE))
                .add(new CommandSpec("MOVE MEDIUM", "A5 E0 FFFF FFFF FFFF 00 00 00 00", changer.whenReady(motion::move))
                        .with(MOVES_MEDIUM))
                .add(new CommandSpec("READ ELEMENT STATUS", "B8 FF FFFF FFFF 03 FFFFFF 00 00", this::readElementStatus)
                        .with(PASSES_RESERVATION));
    }

    /** A page with one of some page controls. A sequential mode does not stop it: page 20h is how hosts learn of one. */
    private Consumer<Command> report(IntPredicate pageControls, Consumer<Command> handler) {
        return command -> {
            if (!pageControls.test(command.cdb().u8(PAGE_CONTROL) >> 6)) {
                throw CheckCondition.invalidCdbField(PAGE_CONTROL, 7);
            }
            refuse(changer.halt());
            handler.accept(command);
        };
    }

    private void readElementStatus(Command command) {
        Cdb cdb = command.cdb();
        boolean drivesAlone = (cdb.u8(1) & 0x0F) == ElementType.DATA_TRANSFER.code();
        if (DescriptorFormat.wantsDeviceId(cdb) && (!drivesAlone || DescriptorFormat.wantsVolumeTag(cdb))) {
            throw CheckCondition.invalidCdbField(DVCID, 0);
        }
        refuse(changer.halt().filter(halt -> halt != Halt.DOOR_OPEN));
        new StatusReport(changer, new Ibm3570Descriptors(changer, origins), command)
                .add(ElementFields.atOrAbove(changer.addresses(), cdb))
                .send(0);
    }

    private void refuse(Optional<Halt> halt) {
        if (halt.isPresent()) {
            throw new CheckCondition(
                    SenseKey.NOT_READY.with(changer.library().model().notReady(halt.get())));
        }
        changer.library()
                .conditions()
                .stopping(changer.addresses())
                .filter(sense -> sense.key() == SenseKey.NOT_READY)
                .ifPresent(sense -> {
                    throw new CheckCondition(sense);
                });
    }
}
