package org.tapeloop.scsi.unit;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.automation.AutomationLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sam.TargetPortId;
import org.tapeloop.scsi.sam.Task;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;

/**
 * One logical unit, behind any number of {@link TargetPort}s. A device builds it from rules, adds its commands, and
 * hooks on the parts that hold state (reservations, mode pages, its own), all before the first task.
 */
public final class LogicalUnit {
    /** How many logged-out nexuses keep their state. Beyond it the oldest loses all but its persistent registration. */
    public static final int MAX_DETACHED = 256;

    private static final Logger LOG = LoggerFactory.getLogger(LogicalUnit.class);
    private static final Set<DeviceState> VOLATILE_STATE =
            EnumSet.complementOf(EnumSet.of(DeviceState.PERSISTENT_RESERVATIONS));

    private record Clearing(DeviceState state, Runnable all, Consumer<Nexus> one) {}

    private final String name;
    private final UnitRules rules;
    private final CommandTable commands;
    private final TaskSet tasks;
    private final Map<Nexus, NexusState> nexuses = new LinkedHashMap<>();
    private final Set<Nexus> detached = new LinkedHashSet<>();
    private final List<Clearing> clearings = new ArrayList<>();
    private final List<Consumer<Reset>> resetHooks = new ArrayList<>();
    private final List<Predicate<Command>> conflicts = new ArrayList<>();
    private final List<CommandListener> listeners = new ArrayList<>();
    private final AutomationLink automation = new AutomationLink();
    private @Nullable Scheduler scheduler;
    private BooleanSupplier busy = () -> false;
    private Supplier<Duration> pace = () -> Duration.ZERO;
    private Function<Command, Optional<Sense>> deferredErrors = command -> Optional.empty();

    /** {@code name} is what logs call the unit. */
    public LogicalUnit(String name, UnitRules rules, Scheduler scheduler) {
        this(name, rules, new TaskSet(rules, scheduler));
        this.scheduler = scheduler;
    }

    private LogicalUnit(String name, UnitRules rules, TaskSet tasks) {
        this.name = name;
        this.rules = rules;
        this.commands = new CommandTable(rules.unknownOpcode);
        this.tasks = tasks;
        onClear(
                DeviceState.PENDING_CONDITIONS,
                () -> nexuses.values().forEach(NexusState::clear),
                nexus -> known(nexus).ifPresent(NexusState::clear));
    }

    /**
     * What answers for the LUNs that a port lacks. REQUEST SENSE returns 5/25/00 as data, and any command that the
     * model does not add (it adds INQUIRY, and REPORT LUNS if it likes) fails with it.
     */
    public static LogicalUnit absent(String name, SenseFormat format) {
        Sense notSupported = Sense.illegalRequest(Asc.LOGICAL_UNIT_NOT_SUPPORTED);
        UnitRules rules = new UnitRules(format).checks(UnitRules.Check.RESERVED_BITS);
        rules.unknownOpcode = notSupported;
        return new LogicalUnit(name, rules, new TaskSet(rules, Runnable::run))
                .add(new CommandSpec(
                        "REQUEST SENSE",
                        "03 E0 00 00 FF 00",
                        command -> replyWithSense(command, format.encode(notSupported))));
    }

    public LogicalUnit add(CommandSpec command) {
        commands.add(command);
        return this;
    }

    /** For a drive, what it and its library tell each other. */
    public AutomationLink automation() {
        return automation;
    }

    public void addListener(CommandListener listener) {
        listeners.add(listener);
    }

    /** Says how to clear a kind of state: for everyone, and for one nexus, which must leave shared state alone. */
    public void onClear(DeviceState state, Runnable all, Consumer<Nexus> one) {
        clearings.add(new Clearing(state, all, one));
    }

    /** Runs after a reset has aborted the tasks. The one that was acting may still be running. */
    public void onReset(Consumer<Reset> hook) {
        resetHooks.add(hook);
    }

    /** Adds a reason for RESERVATION CONFLICT. */
    public void conflictWhen(Predicate<Command> conflict) {
        conflicts.add(conflict);
    }

    /**
     * Sets the source of deferred errors. It is asked for REQUEST SENSE and before each command without {@link
     * Trait#PASSES_DEFERRED_ERROR}. What it returns is reported at once, with response code 71h.
     */
    public void deferredErrors(Function<Command, Optional<Sense>> take) {
        deferredErrors = take;
    }

    /**
     * Holds back each GOOD status, and the tasks behind it, for as long as {@code delay} says when the handler has
     * finished. Any other status goes at once, so that an abort cannot lose an error.
     */
    public void pace(Supplier<Duration> delay) {
        pace = delay;
    }

    /** Answers every new command with BUSY while the condition holds, as during a power-on self-test. */
    public void busyWhile(BooleanSupplier condition) {
        busy = condition;
    }

    /** Raises a unit attention for every nexus. */
    public void raise(Sense attention) {
        raise(attention, nexus -> true);
    }

    public void raise(Sense attention, Predicate<Nexus> whom) {
        nexuses.forEach((nexus, state) -> {
            if (whom.test(nexus)) {
                state.raise(attention);
            }
        });
    }

    /** Raises a unit attention for everyone but the sender of a command. */
    public void tellOthers(Command cause, AdditionalSense code) {
        raise(Sense.unitAttention(code), nexus -> !nexus.equals(cause.nexus()));
    }

    /** The handler for REQUEST SENSE. */
    public void requestSense(Command command) {
        requestSense(command, Sense.NONE);
    }

    /** Answers REQUEST SENSE, with {@code otherwise} if nothing is pending. */
    public void requestSense(Command command, Sense otherwise) {
        byte[] sense = command.priorSense();
        if (sense == null) {
            Optional<Sense> attention =
                    rules.requestSenseTakesAttention ? stateOf(command.nexus()).takeAttention() : Optional.empty();
            sense = encode(
                    command, attention.or(() -> takeDeferredError(command)).orElse(otherwise));
        }
        replyWithSense(command, sense);
    }

    /** Clears state for one nexus or (null) for all. */
    public void clear(Set<DeviceState> states, @Nullable Nexus nexus) {
        for (Clearing clearing : clearings) {
            if (!states.contains(clearing.state)) {
                continue;
            }
            if (nexus == null) {
                clearing.all.run();
            } else {
                clearing.one.accept(nexus);
            }
        }
    }

    /** What PREEMPT AND ABORT does to a nexus: its tasks, its sense and its hold on the medium go. */
    public void preempt(Nexus victim, Command cause) {
        if (tasks.discard(command -> command.nexus().equals(victim) && !command.equals(cause))) {
            commandsCleared(victim);
        }
        known(victim).ifPresent(NexusState::takeSense);
        clear(Set.of(DeviceState.MEDIUM_REMOVAL_PREVENTION), victim);
    }

    /** A reset that the device starts by itself, as after new microcode. Persistent reservations stay. */
    public void restart() {
        tasks.hold();
        try {
            clear(VOLATILE_STATE, null);
            reset(Reset.POWER_ON);
        } finally {
            tasks.release();
        }
    }

    CommandTable commands() {
        return commands;
    }

    @Override
    public String toString() {
        return name;
    }

    boolean takesEveryAttribute() {
        return rules.everyAttribute;
    }

    void attach(Nexus nexus) {
        detached.remove(nexus);
        nexuses.computeIfAbsent(nexus, key -> new NexusState(rules)).attach();
    }

    void detach(Nexus nexus) {
        tasks.discard(command -> command.nexus().equals(nexus));
        if (nexuses.containsKey(nexus) && detached.add(nexus) && detached.size() > MAX_DETACHED) {
            Nexus oldest = detached.iterator().next();
            clear(VOLATILE_STATE, oldest);
            detached.remove(oldest);
            nexuses.remove(oldest);
        }
    }

    void submit(TargetPort port, Task task) {
        Command command = new Command(this, port, task, commands.find(task.cdb()));
        if (!nexuses.containsKey(command.nexus())) {
            attach(command.nexus()); // the unit was registered after the login
        }
        if (busy.getAsBoolean()) {
            command.refuse(Status.BUSY);
        } else {
            tasks.submit(command);
        }
    }

    void keepSense(TargetPort port, Task task, Sense sense) {
        if (rules.keepsSense) {
            Command command = new Command(this, port, task, commands.find(task.cdb()));
            known(command.nexus()).ifPresent(state -> state.keepSense(encode(command, sense)));
        }
    }

    void reset(Reset kind) {
        tasks.discard(command -> true); // those of other ports, which this port's transport cannot abort
        nexuses.values().forEach(state -> state.reset(kind));
        resetHooks.forEach(hook -> hook.accept(kind));
    }

    /** A transport event at a port, which concerns one initiator there or (null) no single one. */
    void clear(ClearingCause cause, TargetPortId port, @Nullable Initiator initiator) {
        Set<DeviceState> states = rules.clearedBy(cause);
        if (initiator != null) {
            clear(states, new Nexus(initiator, port));
        } else if (cause == ClearingCause.THIRD_PARTY_LOGOUT && !rules.thirdPartyLogoutClearsAll) {
            nexuses.keySet().stream().filter(nexus -> nexus.port().equals(port)).forEach(nexus -> clear(states, nexus));
        } else {
            clear(states, null);
        }
    }

    void commandsCleared(Nexus victim) {
        raise(Sense.unitAttention(Asc.COMMANDS_CLEARED_BY_ANOTHER_INITIATOR), victim::equals);
    }

    boolean movesMedium(Cdb cdb) {
        return commands.find(cdb).has(Trait.MOVES_MEDIUM, cdb);
    }

    /** Runs another unit's command with this unit's row for it. */
    void handleFor(Command command) {
        CommandSpec spec = commands.find(command.cdb());
        spec.checkReservedBits(command.cdb());
        spec.handle(command);
    }

    /** Throws the first thing that stands in the command's way. */
    void admit(Command command, CommandSpec spec) {
        for (UnitRules.Check check : rules.checks) {
            switch (check) {
                case UNIT_ATTENTION -> {
                    if (!command.has(Trait.PASSES_UNIT_ATTENTION)) {
                        stopOn(stateOf(command.nexus()).takeAttention());
                    }
                }
                case RESERVATION -> {
                    if (conflicts.stream().anyMatch(conflict -> conflict.test(command))) {
                        throw new ReservationConflict();
                    }
                }
                case RESERVED_BITS -> spec.checkReservedBits(command.cdb());
                case DEFERRED_ERROR -> {
                    if (!command.has(Trait.PASSES_DEFERRED_ERROR)) {
                        stopOn(takeDeferredError(command));
                    }
                }
            }
        }
    }

    /** Says whether a GOOD status must wait, and if so sends it later. */
    boolean holdsBack(Runnable sendStatus) {
        Duration delay = pace.get();
        if (!delay.isZero()) {
            requireNonNull(scheduler).schedule(delay, sendStatus);
        }
        return !delay.isZero();
    }

    byte[] encode(Command command, Sense sense) {
        try {
            return rules.formatFor.apply(command).encode(sense);
        } catch (RuntimeException e) {
            LOG.error("{}: could not encode sense {}", name, sense.code(), e);
            return SenseFormat.SHORTEST.encode(sense);
        }
    }

    void report(Command command, Status status, @Nullable Sense sense) {
        if (LOG.isDebugEnabled()) {
            LOG.debug("{}: {} from {}: {}", name, command.name(), command.nexus(), sense == null ? status : sense);
        }
        for (CommandListener listener : listeners) {
            listener.finished(command, status, sense);
        }
    }

    NexusState stateOf(Nexus nexus) {
        return requireNonNull(nexuses.get(nexus));
    }

    UnitRules rules() {
        return rules;
    }

    TaskSet tasks() {
        return tasks;
    }

    private Optional<NexusState> known(Nexus nexus) {
        return Optional.ofNullable(nexuses.get(nexus));
    }

    private Optional<Sense> takeDeferredError(Command command) {
        return deferredErrors.apply(command).map(sense -> sense.with(Sense.Flag.DEFERRED));
    }

    private static void stopOn(Optional<Sense> condition) {
        if (condition.isPresent()) {
            throw new CheckCondition(condition.get());
        }
    }

    private static void replyWithSense(Command command, byte[] sense) {
        command.reply(sense, command.cdb().u8(4));
    }
}
