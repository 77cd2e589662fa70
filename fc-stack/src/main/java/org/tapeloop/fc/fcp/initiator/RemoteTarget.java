package org.tapeloop.fc.fcp.initiator;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.runtime.Timer;
import org.tapeloop.scsi.sam.Lun;

/**
 * A target port, known by its name across logins and changes of address. Each of its logical units gets one command at
 * a time, as a tape device wants. While there is no login, commands wait for one.
 */
public final class RemoteTarget {
    private static final int MAX_WAITING = 256;
    private static final Duration RESCAN_PERIOD = Duration.ofSeconds(2);
    private static final int RESCANS_BEFORE_FAILING = 15;

    private record Waiting(ScsiRequest request, Consumer<ScsiResult> then) {
        void end(ScsiResult result) {
            request.dataOut().release();
            then.accept(result);
        }
    }

    private final FcpInitiator initiator;
    private final Wwn portName;
    private final List<Waiting> waiting = new ArrayList<>();
    private final Set<Lun> busy = new HashSet<>();
    private final Timer absence;
    private RemotePort lastLogin;
    private @Nullable ImagePair pair;

    RemoteTarget(FcpInitiator initiator, RemotePort remote) {
        this.initiator = initiator;
        portName = remote.portName();
        lastLogin = remote;
        absence = new Timer(initiator.port().scheduler());
    }

    public Wwn portName() {
        return portName;
    }

    /** The target's address, or its last one if it is not logged in. */
    public int portId() {
        return lastLogin.portId();
    }

    public boolean isLoggedIn() {
        return pair != null;
    }

    /** Runs the request after those before it. {@code then} is called once, and never inside this call. */
    public void execute(ScsiRequest request, Consumer<ScsiResult> then) {
        Waiting entry = new Waiting(request, then);
        LocalPort port = initiator.port();
        if (waiting.size() >= MAX_WAITING || !port.exchanges().hasRoomForCommand()) {
            port.scheduler().execute(() -> entry.end(new ScsiResult.Failed("too many commands are waiting")));
            return;
        }
        waiting.add(entry);
        dispatch();
    }

    @Nullable
    ImagePair pair() {
        return pair;
    }

    void setPair(@Nullable ImagePair newPair) {
        pair = newPair;
        if (newPair != null) {
            lastLogin = newPair.remote();
            absence.stop();
        }
        dispatch();
    }

    private void dispatch() {
        ImagePair current = pair;
        if (current == null) {
            if (!waiting.isEmpty() && !absence.isRunning()) {
                awaitLogin(RESCANS_BEFORE_FAILING);
            }
            return;
        }
        for (Iterator<Waiting> each = waiting.iterator(); each.hasNext(); ) {
            Waiting next = each.next();
            Lun lun = next.request().command().lun();
            boolean exclusive = next.request().command().taskManagement() == 0;
            if (!exclusive || busy.add(lun)) {
                each.remove();
                initiator.tasks().start(current, next.request(), result -> {
                    if (exclusive) {
                        busy.remove(lun);
                    }
                    next.end(result);
                    dispatch();
                });
            }
        }
    }

    private void awaitLogin(int rescansLeft) {
        absence.start(RESCAN_PERIOD, () -> {
            if (rescansLeft > 1) {
                awaitLogin(rescansLeft - 1);
                initiator.rescan();
            } else {
                failWaiting("target " + portName + " is not there");
            }
        });
    }

    void failWaiting(String reason) {
        absence.stop();
        List<Waiting> failed = List.copyOf(waiting);
        waiting.clear();
        failed.forEach(entry -> entry.end(new ScsiResult.Failed(reason)));
    }
}
