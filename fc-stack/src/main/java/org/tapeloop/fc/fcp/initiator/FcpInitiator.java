package org.tapeloop.fc.fcp.initiator;

import io.netty.buffer.ByteBufAllocator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.els.Rscn;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Fc4;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.LogoutCause;

/** An FCP initiator on a port. It keeps itself logged in to every target that it can find. */
public final class FcpInitiator implements Fc4, InitiatorTasks.Owner {
    /** Every recovery option of FCP-2. */
    public static final FcpParameters FULL_RECOVERY = new FcpParameters(FcpParameters.DATA_OVERLAY
            | FcpParameters.CONFIRMED_COMPLETION
            | FcpParameters.RETRY
            | FcpParameters.TASK_RETRY_IDENTIFIERS);

    private static final int MAX_TARGETS = 1024;

    private final LocalPort port;
    private final Discovery discovery;
    private final Map<Wwn, RemoteTarget> targets = new LinkedHashMap<>();
    private final InitiatorTasks tasks;
    private boolean open = true;

    /** Makes an initiator for {@link LocalPort#start} that offers these recovery options in its PRLI. */
    public FcpInitiator(LocalPort port, ByteBufAllocator allocator, FcpParameters options) {
        this.port = port;
        tasks = new InitiatorTasks(port, allocator, options, this);
        discovery = new Discovery(this, port);
    }

    /** Every target that has been logged in to, in the order found. */
    public List<RemoteTarget> targets() {
        return List.copyOf(targets.values());
    }

    /** Whether the port is online and discovery has nothing under way. VN2VN neighbours may still turn up. */
    public boolean isSettled() {
        return discovery.isSettled() && port.isLoggedInToNeighbours();
    }

    /** Looks again for the targets that are not logged in. */
    public void rescan() {
        if (open) {
            discovery.scan();
        }
    }

    /** Logs out of every port, and stays out. {@code then} runs when they have answered or timed out. */
    public void logOut(Runnable then) {
        open = false;
        discovery.stop();
        targets().forEach(target -> target.failWaiting("the host is logging out"));
        List<RemotePort> remotes = port.logins().all();
        AtomicInteger left = new AtomicInteger(remotes.size() + 1);
        Runnable oneDone = () -> {
            if (left.decrementAndGet() == 0) {
                then.run();
            }
        };
        remotes.forEach(remote -> port.logins().logout(remote.portId(), oneDone));
        oneDone.run();
    }

    @Override
    public Fc4Role role() {
        return Fc4Role.INITIATOR;
    }

    @Override
    public void onOnline() {
        discovery.stop();
        rescan();
    }

    @Override
    public void onStateChange(Rscn change) {
        if (open) {
            discovery.onStateChange(change);
        }
    }

    @Override
    public void onLogin(RemotePort remote) {
        if (open) {
            discovery.loginFor(remote.portId()).onLogin();
        }
    }

    @Override
    public void onLogout(RemotePort remote, LogoutCause cause) {
        boolean wasTarget = remote.isAdmitted() && endPair(remote);
        TargetLogin login = discovery.loginFor(remote.portId());
        if (!remote.isAdmitted()) {
            login.onNotAdmitted();
        }
        if (cause == LogoutCause.GONE
                || cause == LogoutCause.LINK
                || cause == LogoutCause.RESET
                || (!wasTarget && login.isDone())) {
            discovery.forget(remote.portId());
        } else if (open && wasTarget && login.isDone() && cause != LogoutCause.NEW_LOGIN) {
            login.begin(TargetLogin.Step.PORT_LOGIN);
        }
    }

    @Override
    public void onAuthenticated(RemotePort remote) {
        tasks.onAuthenticated(remote);
        TargetLogin login = discovery.loginFor(remote.portId());
        if (open && login.isUnfinished()) {
            // Discovery skipped this port while it was authenticating.
            login.begin(TargetLogin.Step.PROCESS_LOGIN);
        }
    }

    @Override
    public ProcessPage onProcessLogin(RemotePort remote, ProcessPage request) {
        return tasks.accept(request);
    }

    @Override
    public boolean onProcessLogout(RemotePort remote) {
        boolean ended = endPair(remote);
        if (ended && open) {
            discovery.loginFor(remote.portId()).onProcessLogout();
        }
        return ended;
    }

    @Override
    public void onGlobalProcessLogout() {
        port.logins().all().forEach(this::onProcessLogout);
    }

    @Override
    public void onNewExchange(RemotePort remote, Frame first) {
        port.statistics().drops.increment(Drop.UNSUPPORTED);
    }

    @Override
    public void onRecoveryRequest(RemotePort remote, Request request) {
        request.reject(LsRjt.NOT_SUPPORTED);
    }

    void established(ImagePair pair) {
        RemotePort remote = pair.remote();
        if (targets.size() >= MAX_TARGETS) {
            targets.values().removeIf(target -> !target.isLoggedIn());
        }
        // A new PRLI ends the commands of the one before.
        endPair(remote);
        port.statistics().logins.increment(LoginKind.PRLI);
        targets.computeIfAbsent(remote.portName(), name -> new RemoteTarget(this, remote))
                .setPair(pair);
    }

    private boolean endPair(RemotePort remote) {
        RemoteTarget target = targets.get(remote.portName());
        if (target == null || !target.isLoggedIn()) {
            return false;
        }
        target.setPair(null);
        tasks.onPairEnded(remote);
        return true;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // a later login with the same options is another pair
    public boolean isCurrent(ImagePair pair) {
        RemoteTarget target = targets.get(pair.remote().portName());
        return target != null && target.pair() == pair;
    }

    @Override
    public void onStillSuspended(RemotePort remote) {
        rescan();
    }

    boolean isOpen() {
        return open;
    }

    InitiatorTasks tasks() {
        return tasks;
    }

    LocalPort port() {
        return port;
    }
}
