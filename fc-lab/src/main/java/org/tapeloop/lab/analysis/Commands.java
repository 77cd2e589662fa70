package org.tapeloop.lab.analysis;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.XferRdy;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.lab.observe.BoundedMap;
import org.tapeloop.lab.observe.ExchangeId;
import org.tapeloop.lab.observe.Request;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.text.Plurals;

/** Follows each FCP exchange from its command to its status, and a while beyond, since a host may yet ask about it. */
final class Commands {
    private static final int MAX_OPEN = 65_536;
    private static final int MAX_FINISHED = 8192;
    private static final int MAX_RECOVERIES = 4096;
    private static final int MAX_UNITS = 4096;
    private static final long SECOND = 1_000_000;

    // How long Linux waits for a disk's READ or WRITE, for a tape's, and for anything else that a tape does.
    private static final long BLOCK_PATIENCE = 30 * SECOND;
    private static final long TAPE_PATIENCE = 900 * SECOND;
    private static final long LONGEST_PATIENCE = 14_000 * SECOND;

    /** A host that sends one of these has given up its commands, and is free to use their OX_IDs. */
    private static final Set<ElsCommand> CLEARING_SERVICES =
            EnumSet.of(ElsCommand.PLOGI, ElsCommand.PRLI, ElsCommand.LOGO, ElsCommand.PRLO);

    private record Unit(Route route, long lun) {}

    // Both are in the order in which their commands came in.
    private final Map<Long, Command> open = new LinkedHashMap<>();
    private final Map<Long, Command> finished = new LinkedHashMap<>();
    /** The last command that moved tape at each logical unit. */
    private final Map<Unit, Command> lastMotion = new BoundedMap<>(MAX_UNITS);

    private final HostTotals totals;
    private final Findings findings;
    private final Notes notes;
    private final Gaps gaps;
    private final Lips lips;
    private final MalformedFrames malformed;
    private int recoveries;

    Commands(HostTotals totals, Findings findings, Notes notes) {
        this.totals = totals;
        this.findings = findings;
        this.notes = notes;
        gaps = new Gaps(findings, notes);
        lips = new Lips(findings);
        malformed = new MalformedFrames(findings);
    }

    void onCommand(Seen seen) {
        Command command = new Command(seen);
        Route route = command.route;
        onReuse(seen, command.name);
        if (Command.isTooShort(seen)) {
            malformed.report(seen, null, "an FCP_CMND of " + seen.payloadBytes() + " bytes");
        }
        route.from.isHost = true;
        route.to.isTarget = true;
        route.session.isInUse = true;
        if (route.session.login == null) {
            route.session.login = seen.step(command.name + ", under a login that the capture does not have");
        }
        lips.onCommand(command);
        open.put(command.key, command);
        route.commands.add(command);
        totals.onCommand(command);
        if (open.size() > MAX_OPEN) {
            Command eldest = open.values().iterator().next();
            close(eldest);
            if (!concludeRecovery(eldest, null)) {
                notes.add(eldest.route.showsAnswers() ? Notes.Note.OVER_LIMIT : Notes.Note.ONE_WAY, eldest.frame);
            }
        }
    }

    /** A frame opens an exchange, which ends any earlier one with its OX_ID. */
    void onReuse(Seen opener, String name) {
        Long key = Command.keyOf(opener.asOriginator());
        Command done = finished.remove(key);
        if (done != null) {
            conclude(done);
        }
        Command earlier = open.get(key);
        if (earlier == null) {
            return;
        }
        close(earlier);
        Step reuse = opener.step(name + " with the same OX_ID");
        if (concludeRecovery(earlier, reuse) || opener.header().oxId() == FrameHeader.UNASSIGNED) {
            return;
        }
        if (!earlier.route.showsAnswers()) {
            notes.add(Notes.Note.ONE_WAY, earlier.frame);
        } else if (earlier.route != opener.route()) {
            reportCutShort(List.of(earlier), opener.step("another port has the address"));
        } else if (CLEARING_SERVICES.contains(opener.request().service())) {
            reportCutShort(List.of(earlier), reuse);
        } else if (earlier.place == opener.place() || opener.micros() - earlier.micros > SECOND) {
            // Frames from two places can be out of order by a little.
            findings.add(
                    Finding.Kind.REUSED_OX_ID,
                    earlier.route,
                    earlier.title() + " had no status and no abort when the host used its " + earlier.oxId()
                            + " again, " + Words.time(Math.max(0, opener.micros() - earlier.micros)) + " later.",
                    earlier.sent(),
                    reuse);
        }
    }

    private @Nullable Command find(long id) {
        Long key = Command.keyOf(id);
        Command command = open.get(key);
        return command != null ? command : finished.get(key);
    }

    void onTransferReady(Seen seen) {
        Command command = open.get(Command.keyOf(seen.asResponder()));
        if (command != null) {
            command.lastMicros = seen.micros();
            try {
                XferRdy burst = XferRdy.read(seen.payload());
                long end = Integer.toUnsignedLong(burst.offset()) + Integer.toUnsignedLong(burst.burstBytes());
                malformed.checkLength(command, seen, "an FCP_XFER_RDY for data", end);
            } catch (MalformedFrameException e) {
                malformed.report(seen, command, e);
            }
        }
    }

    void onData(Seen seen) {
        gaps.onData(seen);
        Command command = find(ExchangeId.of(seen.header()));
        if (command != null && command.frame != 0) {
            command.lastMicros = seen.micros();
            malformed.checkLength(command, seen, "data", command.data.add(seen));
            learnProduct(command, seen);
        }
    }

    /** Standard INQUIRY data has the vendor, the product and the revision in bytes 8 to 35. */
    private static void learnProduct(Command command, Seen data) {
        if (command.opcode == Opcode.INQUIRY.code()
                && command.route.to.description == null
                && data.request() instanceof Request.Fcp fcp
                && !fcp.cmnd().cdb().bit(1, 0)
                && data.header().parameter() == 0
                && data.byteAt(35) >= 0) {
            ByteBuf inquiry = data.payload();
            command.route.to.description = (Words.text(inquiry, 8, 8) + " " + Words.text(inquiry, 16, 16) + " "
                            + Words.text(inquiry, 32, 4))
                    .strip();
        }
    }

    void onStatus(Seen seen) {
        Route route = seen.route().back;
        route.from.isHost = true;
        route.to.isTarget = true;
        Command command = find(seen.asResponder());
        Ending ending;
        try {
            ending = Ending.read(seen);
        } catch (MalformedFrameException e) {
            malformed.report(seen, command, e);
            ending = new Ending(-1, null, -1, FcpRsp.NO_CODE);
        }
        if (command != null && command.recovery != null) {
            command.recovery.onCompletion(seen.step(ending.toString()));
            if (command.ending != null) {
                checkLaterStatus(command, command.ending, ending, seen);
                return;
            }
        }
        if (command == null || command.ending != null) {
            command = new Command(route, seen.asResponder());
        }
        command.ending = ending;
        command.endFrame = seen.number();
        command.endMicros = seen.micros();
        totals.onStatus(command, ending);
        if (command.frame == 0) {
            notes.add(Notes.Note.NO_REQUEST, seen.number());
        } else if (open.get(command.key) == command) {
            retire(command);
        }
        judge(command, ending);
    }

    /** A target that cannot send the data again takes back the status that it gave. */
    private void checkLaterStatus(Command command, Ending first, Ending later, Seen seen) {
        if (later.isFailure() && !first.isFailure()) {
            findings.add(
                    Finding.Kind.FAILED_COMMAND,
                    command.route,
                    command.title() + " failed during its recovery: " + later + ".",
                    command.sent(),
                    command.status(),
                    seen.step(later.toString()));
        }
    }

    private void judge(Command command, Ending ending) {
        Session session = command.route.session;
        if (command.taskManagement != 0) {
            report(
                    Finding.Kind.TASK_MANAGEMENT,
                    command,
                    () -> "The host sent " + command.name
                            + (ending.isGood() ? "." : ", which ended in " + ending + "."));
            boolean everyUnit = command.taskManagement == TaskManagement.TARGET_RESET.flag();
            if (ending.isGood() && TaskManagement.ofFlags(command.taskManagement) != null) {
                session.lastGood = null;
                cutShort(
                        command.route,
                        each -> each.frame < command.frame && (everyUnit || each.lun == command.lun),
                        requireNonNull(command.sent()));
            }
        } else if (ending.isFailure()) {
            report(Finding.Kind.FAILED_COMMAND, command, () -> command.title() + " failed: " + ending + ".");
        } else if (ending.isRefusal()) {
            report(Finding.Kind.REFUSED_COMMAND, command, () -> command.title() + " was refused with " + ending + ".");
        } else if (ending.reportsReset()
                && session.lastGood != null
                && session.lastGood.lun == command.lun
                && command.frame != 0) {
            session.lastGood = null;
            report(
                    Finding.Kind.RESET,
                    command,
                    () -> "The device reported a reset while the host was using it: " + ending + ".");
        } else if (ending.isGood() && command.reportsAttentions()) {
            session.lastGood = command;
        }
        if (command.movesTape() && ending.isGood()) {
            lastMotion.put(new Unit(command.route, command.lun), command);
        }
    }

    private void report(Finding.Kind kind, Command command, Supplier<String> text) {
        if (!findings.countIfUnlisted(kind, command.frame)) {
            findings.add(kind, command.route, text.get(), command.sent(), command.status());
        }
    }

    void onConfirmation(Seen seen) {
        Command command = find(seen.asOriginator());
        if (command != null) {
            command.isConfirmed = true;
            if (command.recovery != null) {
                command.recovery.onCompletion(seen.step("FCP_CONF"));
            }
            if (open.get(command.key) == command) {
                retire(command);
                notes.add(command.route.showsAnswers() ? Notes.Note.MISSED_STATUS : Notes.Note.ONE_WAY, command.frame);
            }
        }
    }

    /** Takes a REC or an SRR, and returns the command that it is about; null if that cannot be told. */
    @Nullable
    Command onRecovery(Seen request) {
        boolean isRec = request.request().service() == ElsCommand.REC;
        try {
            long id = ExchangeId.subjectOf(request.header(), request.payload());
            // A target also sends REC, to ask for an FCP_CONF.
            if (id >>> 40 != request.header().sId()) {
                return null;
            }
            totals.onRecovery(request.route().from, isRec ? HostTotals.Act.REC : HostTotals.Act.SRR);
            Command command = subject(request, id);
            if (command.recovery != null && isRec) {
                command.recovery.onRec(request);
            } else if (command.recovery != null) {
                command.recovery.onSrr(request);
            }
            return command;
        } catch (MalformedFrameException e) {
            malformed.report(request, null, e);
            return null;
        }
    }

    /** @param ofRequest it aborts a link service, and has been reported with that */
    void onAbort(Seen abort, boolean ofRequest) {
        totals.onRecovery(abort.route().from, HostTotals.Act.ABTS);
        long id = ExchangeId.of(abort.header());
        if (ofRequest) {
            // So that the ABTS is not taken for a new one when it is sent again.
            Command placeholder = new Command(abort.route(), id);
            placeholder.isReported = true;
            keep(placeholder);
            return;
        }
        Command command = subject(abort, id);
        if (command.recovery != null) {
            command.recovery.onAbort(abort);
        }
    }

    void onAbortReply(Seen reply) {
        Command command = find(ExchangeId.of(reply.header()));
        if (command != null && command.recovery != null) {
            command.recovery.onAbortReply(reply);
            if (open.get(command.key) == command && command.recovery.isAborted()) {
                retire(command);
            }
        }
    }

    /** The command that a request asks about. Once a host has confirmed a status, its OX_ID stands for a later command. */
    private Command subject(Seen request, long id) {
        Command command = find(id);
        if (command == null || command.isConfirmed) {
            command = new Command(id >>> 40 == request.header().sId() ? request.route() : request.route().back, id);
            keep(command);
        }
        if (command.recovery == null && !command.isReported) {
            if (recoveries < MAX_RECOVERIES) {
                recoveries++;
                command.recovery = new Recovery(command);
            } else {
                notes.add(Notes.Note.OVER_LIMIT, request.number());
            }
        }
        return command;
    }

    private void close(Command command) {
        open.remove(command.key);
        command.route.commands.remove(command);
        totals.onClose(command);
    }

    private void retire(Command command) {
        close(command);
        keep(command);
    }

    private void keep(Command command) {
        Command replaced = finished.put(command.key, command);
        if (replaced != null) {
            conclude(replaced);
        } else if (finished.size() > MAX_FINISHED) {
            conclude(requireNonNull(finished.remove(finished.keySet().iterator().next())));
        }
    }

    /** Nothing more will be heard of a command that is no longer open. */
    private void conclude(Command command) {
        boolean mayLackData = command.recovery != null && command.recovery.endedWithoutAskingForAll();
        if ((!concludeRecovery(command, null) || mayLackData) && command.frame != 0) {
            gaps.check(command);
        }
    }

    private boolean concludeRecovery(Command command, @Nullable Step end) {
        Recovery recovery = command.recovery;
        if (recovery == null) {
            return false;
        }
        command.recovery = null;
        recoveries--;
        return recovery.report(findings, end);
    }

    /** Ends the open commands that a logout, a login or a reset has cleared. */
    void cutShort(Route route, Predicate<Command> cleared, Step cause) {
        List<Command> lost = new ArrayList<>();
        for (Command command : route.commands.stream().filter(cleared).toList()) {
            close(command);
            if (concludeRecovery(command, cause)) {
                continue;
            }
            if (route.showsAnswers()) {
                lost.add(command);
            } else {
                notes.add(Notes.Note.ONE_WAY, command.frame);
            }
        }
        if (!lost.isEmpty()) {
            reportCutShort(lost, cause);
        }
    }

    private void reportCutShort(List<Command> lost, Step cause) {
        Command first = lost.get(0);
        findings.add(
                Finding.Kind.NO_STATUS,
                first.route,
                first.title() + (lost.size() == 1 ? "" : " and " + Plurals.count(lost.size() - 1, "later command"))
                        + " had no status when a login, a logout or a reset cleared "
                        + (lost.size() == 1 ? "it." : "them."),
                first.sent(),
                cause);
    }

    void onLip(Step lip) {
        lips.onLip(lip, open.values());
    }

    /** At the end of the capture, or of one of several that were joined. */
    void finish(long micros) {
        finished.values().forEach(this::conclude);
        finished.clear();
        for (Command command : List.copyOf(open.values())) {
            close(command);
            boolean atWork = command.recovery != null && command.recovery.isAtWorkSince(micros - BLOCK_PATIENCE);
            if (concludeRecovery(command, null)) {
                continue;
            }
            if (!command.route.showsAnswers()) {
                notes.add(Notes.Note.ONE_WAY, command.frame);
            } else if (atWork || !reportOverdue(command, micros)) {
                notes.add(Notes.Note.IN_FLIGHT, command.frame);
            }
        }
    }

    private boolean reportOverdue(Command command, long micros) {
        long age = micros - command.micros;
        Command motion = lastMotion.get(new Unit(command.route, command.lun));
        boolean overtaken = command.movesTape() && motion != null && motion.frame > command.frame && age > SECOND;
        long patience = command.isBlockTransfer() || command.taskManagement != 0
                ? BLOCK_PATIENCE
                : command.isTapeTransfer() ? TAPE_PATIENCE : LONGEST_PATIENCE;
        if (!overtaken && age <= patience) {
            return false;
        }
        findings.add(
                Finding.Kind.NO_STATUS,
                command.route,
                command.title() + " had no status in the " + Words.time(age) + " until the capture's end"
                        + (overtaken ? ", although later commands had theirs." : "."),
                command.sent(),
                overtaken && motion != null ? motion.sent() : null);
        return true;
    }
}
