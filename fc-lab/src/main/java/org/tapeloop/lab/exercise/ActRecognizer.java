package org.tapeloop.lab.exercise;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.lab.observe.AuthFrames;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.Observer;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sam.Status;

/** Turns a host's frames at one port, from the first fault on, into {@link Act}s. */
final class ActRecognizer {
    private static final int FILEMARK_COUNT = 2;

    private final String port;

    /** The command that the fault struck. If there is none, a REC, SRR, ABTS or FCP_CONF about any command counts. */
    private final ObservedFrame.@Nullable Command struck;

    /** Commands up to this number were sent before the fault. */
    private final long lastCommandBeforeFault;

    private boolean statusDelivered;
    private boolean confirmationDue;
    private boolean placeFound;

    /** @param statusDelivered the status of the struck command got through before the fault began */
    ActRecognizer(
            String port, ObservedFrame.@Nullable Command struck, long lastCommandBeforeFault, boolean statusDelivered) {
        this.statusDelivered = statusDelivered;
        this.port = port;
        this.struck = struck;
        this.lastCommandBeforeFault = lastCommandBeforeFault;
    }

    String port() {
        return port;
    }

    boolean hasCommand() {
        return struck != null;
    }

    /** What a host sends counts even if a fault then loses it. What is sent to it counts only if it gets through. */
    Set<Act> actsOf(ObservedFrame observed, ObservedFrame.Fate fate) {
        Set<Act> acts = EnumSet.noneOf(Act.class);
        if (observed.port().equals(Observer.SWITCH) && observed.isFromHost()) {
            atSwitch(observed, acts);
        } else if (observed.port().equals(port) && observed.isFromHost()) {
            fromHost(observed, acts);
        } else if (observed.port().equals(port) && fate == ObservedFrame.Fate.PASSED) {
            toHost(observed, acts);
        }
        return acts;
    }

    private static void atSwitch(ObservedFrame observed, Set<Act> acts) {
        if (observed.kind() == FrameKind.CT_REQUEST) {
            acts.add(Act.ASKS_THE_NAME_SERVER);
        } else if (observed.kind() == FrameKind.LS_REQUEST && observed.service() == ElsCommand.FLOGI) {
            acts.add(Act.SENDS_FLOGI);
        } else if (observed.kind() == FrameKind.LS_ACC && observed.service() == ElsCommand.RSCN) {
            acts.add(Act.ACCEPTS_RSCN);
        }
    }

    private void fromHost(ObservedFrame observed, Set<Act> acts) {
        ObservedFrame.Command command = observed.command();
        boolean aboutStruck = struck == null || struck.equals(command);
        switch (observed.kind()) {
            case LS_REQUEST -> {
                switch (observed.service()) {
                    case REC -> addIf(aboutStruck, Act.SENDS_REC, acts);
                    case SRR -> addIf(aboutStruck, Act.SENDS_SRR, acts);
                    case FLOGI -> acts.add(Act.SENDS_FLOGI);
                    case PLOGI -> acts.add(Act.SENDS_PLOGI);
                    case PRLI -> acts.add(Act.SENDS_PRLI);
                    case LOGO -> addIf(!FabricSwitch.isProxyLogout(observed.frame()), Act.SENDS_LOGO, acts);
                    case ADISC -> acts.add(Act.SENDS_ADISC);
                    case PDISC -> acts.add(Act.SENDS_PDISC);
                    case AUTH_ELS -> {
                        AuthCode message = AuthFrames.code(observed.frame());
                        addIf(
                                message == AuthCode.SUCCESS && !AuthFrames.hasResponse(observed.frame()),
                                Act.AUTHENTICATES,
                                acts);
                        addIf(message == AuthCode.REJECT, Act.REJECTS_THE_AUTHENTICATION, acts);
                    }
                    default -> {}
                }
            }
            case LS_ACC -> {
                addIf(observed.service() == ElsCommand.LOGO, Act.ACCEPTS_LOGO, acts);
                addIf(observed.service() == ElsCommand.PRLO, Act.ACCEPTS_PRLO, acts);
            }
            case ABTS -> {
                addIf(aboutStruck, Act.SENDS_ABTS, acts);
                statusDelivered &= !aboutStruck;
            }
            case FCP_CONF -> {
                addIf(aboutStruck, Act.SENDS_FCP_CONF, acts);
                addIf(aboutStruck && statusDelivered, Act.COMPLETES_THE_COMMAND, acts);
            }
            case FCP_CMND -> {
                if (command != null) {
                    onCommand(command.cdb(), acts);
                }
            }
            default -> {}
        }
    }

    private void onCommand(Cdb cdb, Set<Act> acts) {
        boolean repeat =
                struck != null && Arrays.equals(cdb.toByteArray(), struck.cdb().toByteArray());
        addIf(repeat, Act.REPEATS_THE_COMMAND, acts);
        addIf(!repeat && moves(cdb), Act.MOVES_ON, acts);
        addIf(Opcode.isAny(cdb, Opcode.READ_ELEMENT_STATUS), Act.READS_THE_INVENTORY, acts);
        addIf(statusDelivered && !confirmationDue, Act.COMPLETES_THE_COMMAND, acts);
    }

    private void toHost(ObservedFrame observed, Set<Act> acts) {
        addIf(observed.kind() == FrameKind.LS_ACC && observed.service() == ElsCommand.PRLI, Act.LOGS_IN, acts);
        // A DHCHAP_Success that holds a response does not end the transaction: the host must answer it with its own.
        addIf(
                AuthFrames.code(observed.frame()) == AuthCode.SUCCESS && !AuthFrames.hasResponse(observed.frame()),
                Act.AUTHENTICATES,
                acts);
        ObservedFrame.Command command = observed.command();
        if (observed.kind() != FrameKind.FCP_RSP || command == null) {
            return;
        }
        FcpRsp response;
        try {
            response = FcpRsp.read(observed.frame().payload());
        } catch (MalformedFrameException e) {
            // A capture may have cut it. The library itself sends none that cannot be read.
            return;
        }
        if (command.equals(struck)) {
            statusDelivered = true;
            confirmationDue = response.confirm();
        } else if (command.number() > lastCommandBeforeFault && response.status() == Status.GOOD.code()) {
            boolean transfers = Opcode.isAny(command.cdb(), Opcode.READ, Opcode.WRITE);
            addIf(transfers, Act.RESUMES_IO, acts);
            addIf(transfers && !placeFound, Act.GOES_ON_BLIND, acts);
            boolean marks = Opcode.isAny(command.cdb(), Opcode.WRITE_FILEMARKS)
                    && command.cdb().u24(FILEMARK_COUNT) > 0;
            addIf(marks && !placeFound, Act.WRITES_A_FILEMARK_BLIND, acts);
            if (positions(command.cdb()) || Opcode.isAny(command.cdb(), Opcode.READ_POSITION)) {
                placeFound = true;
                acts.add(Act.FINDS_ITS_PLACE);
            }
        }
    }

    private static boolean positions(Cdb cdb) {
        return Opcode.isAny(
                cdb, Opcode.REWIND, Opcode.LOCATE, Opcode.LOCATE_16, Opcode.SPACE, Opcode.SPACE_16, Opcode.LOAD_UNLOAD);
    }

    private static boolean moves(Cdb cdb) {
        return positions(cdb)
                || Opcode.isAny(
                        cdb,
                        Opcode.READ,
                        Opcode.WRITE,
                        Opcode.WRITE_FILEMARKS,
                        Opcode.ERASE,
                        Opcode.MOVE_MEDIUM,
                        Opcode.EXCHANGE_MEDIUM);
    }

    private static void addIf(boolean seen, Act act, Set<Act> acts) {
        if (seen) {
            acts.add(act);
        }
    }
}
