package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.scsi.log.LogPages;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Completion;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sam.TaskAttribute;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.sense.SenseKey;

/**
 * The logical units behind a port, with the rules that strike commands. A command that is made to fail never reaches
 * its unit, and a status that says "done" always comes from the unit: so no rule touches a cartridge or claims work.
 */
final class FaultyDevice implements TargetDevice {
    private static final Sense POWER_ON = Sense.unitAttention(Asc.POWER_ON_OR_RESET_OCCURRED);
    private static final Sense WRITE_ERROR = SenseKey.MEDIUM_ERROR.with(Asc.WRITE_ERROR);
    private static final Sense READ_ERROR = SenseKey.MEDIUM_ERROR.with(Asc.UNRECOVERED_READ_ERROR);

    /** The L700 manual's table 6-80. */
    private static final Sense STUCK = SenseKey.ABORTED_COMMAND.with(Asc.MECHANICAL_POSITIONING_ERROR);

    /** With these keys, a host takes the command for done. */
    private static final Set<SenseKey> SUCCESSES =
            EnumSet.of(SenseKey.NO_SENSE, SenseKey.RECOVERED_ERROR, SenseKey.EQUAL, SenseKey.COMPLETED);

    private static final int TRANSFER_LENGTH = 2;
    private static final int LOG_HEADER_BYTES = 4;
    private static final int LOG_ALLOCATION_LENGTH = 7;
    private static final int ALERT_PARAMETER_BYTES = 5;
    private static final int ALERT_FLAGS = 64;

    private final FaultyPort port;
    private final TargetDevice device;
    private final Faults faults;
    private final Map<Task, Intercepted> intercepted = new HashMap<>();

    FaultyDevice(FaultyPort port, TargetDevice device, Faults faults) {
        this.port = port;
        this.device = device;
        this.faults = faults;
    }

    @Override
    public void submit(Task task) {
        ArmedRule armed =
                faults.isActive() ? faults.firing(FaultKind.Layer.COMMAND, rule -> matches(rule, task)) : null;
        if (armed == null) {
            device.submit(task);
            return;
        }
        Rule rule = armed.rule();
        boolean runs = rule.kind() == FaultKind.TAPE_ALERT
                || rule.kind() == FaultKind.SLOW_STATUS
                || (rule.kind() == FaultKind.SENSE
                        && SUCCESSES.contains(rule.require(Key.SENSE).key()));
        if (runs) {
            Intercepted standIn = new Intercepted(task, armed, port.link.arriving());
            intercepted.put(task, standIn);
            device.submit(standIn);
        } else {
            faults.hit(armed, port.label, port.link.arriving());
            task.complete(
                    rule.kind() == FaultKind.BUSY
                            ? Completion.of(Status.BUSY)
                            : failure(senseOf(rule, task.cdb()), Unpooled.EMPTY_BUFFER));
        }
    }

    private boolean matches(Rule rule, Task task) {
        Cdb cdb = task.cdb();
        if (!rule.covers(port.label, new Wwn(task.initiator().portName()))
                || !rule.allows(Key.OPCODE, opcodes -> opcodes.contains(cdb.opcode()))) {
            return false;
        }
        return switch (rule.kind()) {
            case UNIT_ATTENTION -> !Opcode.isAny(cdb, Opcode.INQUIRY, Opcode.REPORT_LUNS, Opcode.REQUEST_SENSE);
            case DEFERRED_WRITE_ERROR ->
                rule.has(Key.OPCODE) || Opcode.isAny(cdb, Opcode.WRITE, Opcode.WRITE_FILEMARKS);
            case MEDIUM_ERROR -> Opcode.isAny(cdb, Opcode.READ, Opcode.WRITE) && reaches(cdb, rule.require(Key.BLOCK));
            case STUCK_PICKER -> Opcode.isAny(cdb, Opcode.MOVE_MEDIUM, Opcode.EXCHANGE_MEDIUM);
            case TAPE_ALERT -> readsEveryAlert(cdb);
            default -> true;
        };
    }

    private boolean reaches(Cdb transfer, long block) {
        long length = transfer.u24(TRANSFER_LENGTH);
        long blocks = transfer.bit(1, 0) ? length : Math.min(length, 1);
        OptionalLong position = port.position();
        return position.isPresent() && block >= position.getAsLong() && block < position.getAsLong() + blocks;
    }

    /** A host may read the page's header first, which must not use the flags up. */
    private static boolean readsEveryAlert(Cdb cdb) {
        return Opcode.isAny(cdb, Opcode.LOG_SENSE)
                && LogPages.pageCode(cdb) == TapeAlert.PAGE_CODE
                && cdb.u16(LOG_ALLOCATION_LENGTH) >= LOG_HEADER_BYTES + ALERT_FLAGS * ALERT_PARAMETER_BYTES;
    }

    private static Sense senseOf(Rule rule, Cdb cdb) {
        return switch (rule.kind()) {
            case UNIT_ATTENTION -> rule.get(Key.CODE, POWER_ON);
            case DEFERRED_WRITE_ERROR -> WRITE_ERROR.with(Sense.Flag.DEFERRED);
            case MEDIUM_ERROR ->
                (Opcode.isAny(cdb, Opcode.READ) ? READ_ERROR : WRITE_ERROR).withInformation(cdb.u24(TRANSFER_LENGTH));
            case STUCK_PICKER -> STUCK;
            default -> rule.require(Key.SENSE);
        };
    }

    private static Completion failure(Sense sense, ByteBuf data) {
        return Completion.checkCondition(SenseFormat.SHORTEST.encode(sense), data);
    }

    private static Completion withAlerts(Set<Long> flags, ByteBuf data) {
        ByteBuf page = Unpooled.copiedBuffer(data);
        data.release();
        for (int at = LOG_HEADER_BYTES; at + ALERT_PARAMETER_BYTES <= page.writerIndex(); at += ALERT_PARAMETER_BYTES) {
            if (flags.contains((long) page.getUnsignedShort(at))) {
                page.setByte(at + ALERT_PARAMETER_BYTES - 1, 1);
            }
        }
        return Completion.good(page);
    }

    @Override
    public void abort(Task task) {
        Intercepted standIn = intercepted.remove(task);
        device.abort(standIn == null ? task : standIn);
        if (standIn != null && standIn.status != null) {
            standIn.status.release();
        }
    }

    @Override
    public void attach(Initiator initiator) {
        device.attach(initiator);
    }

    @Override
    public void detach(Initiator initiator) {
        device.detach(initiator);
    }

    @Override
    public void clear(Set<DeviceState> states, Scope scope) {
        device.clear(states, scope);
    }

    @Override
    public void reset(Reset kind, @Nullable Lun lun) {
        device.reset(kind, lun);
    }

    @Override
    public void keepSense(Task task, Sense sense) {
        device.keepSense(task, sense);
    }

    @Override
    public void commandsCleared(Initiator victim, Lun lun) {
        device.commandsCleared(victim, lun);
    }

    @Override
    public boolean hasLogicalUnit(Lun lun) {
        return device.hasLogicalUnit(lun);
    }

    @Override
    public boolean hides(Initiator initiator, Lun lun) {
        return device.hides(initiator, lun);
    }

    @Override
    public boolean takesEveryAttribute(Initiator initiator, Lun lun) {
        return device.takesEveryAttribute(initiator, lun);
    }

    @Override
    public boolean movesMedium(Lun lun, Cdb cdb) {
        return device.movesMedium(lun, cdb);
    }

    /** A command that runs, and whose GOOD status is then held or added to. Any other status is left alone. */
    private final class Intercepted implements Task {
        private final Task task;
        private final ArmedRule armed;
        private final ObservedFrame.@Nullable Command command;
        private ArmedRule.@Nullable Kept status;

        Intercepted(Task task, ArmedRule armed, ObservedFrame.@Nullable Command command) {
            this.task = task;
            this.armed = armed;
            this.command = command;
        }

        @Override
        public void complete(Completion completion) {
            if (completion.status() != Status.GOOD || armed.isSpent()) {
                finish(completion);
                return;
            }
            faults.hit(armed, port.label, command);
            Rule rule = armed.rule();
            switch (rule.kind()) {
                case SLOW_STATUS ->
                    status = armed.hold(faults.scheduler(), rule.require(Key.DELAY), () -> finish(completion));
                case TAPE_ALERT -> finish(withAlerts(rule.require(Key.FLAGS), completion.dataIn()));
                default -> finish(failure(rule.require(Key.SENSE), completion.dataIn()));
            }
        }

        private void finish(Completion completion) {
            if (intercepted.remove(task) != null) {
                task.complete(completion);
            } else {
                completion.dataIn().release();
            }
        }

        @Override
        public void discard() {
            intercepted.remove(task);
            task.discard();
        }

        @Override
        public Initiator initiator() {
            return task.initiator();
        }

        @Override
        public TaskAttribute attribute() {
            return task.attribute();
        }

        @Override
        public Lun lun() {
            return task.lun();
        }

        @Override
        public Cdb cdb() {
            return task.cdb();
        }

        @Override
        public long dataOutLimit() {
            return task.dataOutLimit();
        }

        @Override
        public long dataInLimit() {
            return task.dataInLimit();
        }

        @Override
        public void receive(int length, Consumer<ByteBuf> then) {
            task.receive(length, then);
        }
    }
}
