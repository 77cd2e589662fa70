package org.tapeloop.fc.port;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.DhChap;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.Refusal;
import org.tapeloop.fc.statistics.RefusalLog;

/** Checks logins against a port's {@link Gate}, and remembers why each refused one failed. */
public final class Security {
    final Gate gate;

    private final LocalPort port;
    private final RefusalLog log;
    private final Map<Integer, String> failures = new LinkedHashMap<>();

    Security(LocalPort port, Gate gate) {
        this.port = port;
        this.gate = gate;
        log = new RefusalLog(port.identity().label(), port.statistics(), port.scheduler());
    }

    /**
     * Whether the accept of this PLOGI sets the security bit. An initiator sets it only with VN2VN, since elsewhere a
     * PLOGI that it receives comes from another host.
     */
    boolean answersWithDhChap(LoginParameters offered) {
        return offered.common().has(LoginParameters.Common.SECURITY)
                && gate.dhChapWith(offered.portName()) != null
                && (port.fc4().role() == Fc4Role.TARGET || port.attachment() == Attachment.MULTIPOINT);
    }

    boolean requiresDhChap(Wwn portName) {
        DhChap dhChap = gate.dhChapWith(portName);
        return dhChap != null && dhChap.required();
    }

    /** Returns the reject for a port that may not log in, and records the refusal. Null if it may log in. */
    @Nullable
    LsRjt refusal(int portId, Wwn portName, boolean withDhChap) {
        if (!gate.admits(portName)) {
            refuse(portId, portName, Refusal.NOT_ALLOWED);
            return LsRjt.NOT_ALLOWED;
        }
        if (!withDhChap && requiresDhChap(portName)) {
            refuse(portId, portName, Refusal.NO_DH_CHAP);
            return LsRjt.AUTHENTICATION_REQUIRED;
        }
        return null;
    }

    void refuse(RemotePort remote, Refusal reason) {
        refuse(remote.portId(), remote.portName(), reason);
    }

    private void refuse(int portId, Wwn portName, Refusal reason) {
        log.add(portName, reason);
        remember(portId, "no login with port " + portName + ": " + reason.clause());
    }

    /** Whether the reply to our login refuses it by allow list or for lack of DH-CHAP, so that a retry is of no use. */
    public boolean isRefusedBy(int portId, Reply reply) {
        if (!(reply instanceof Reply.Rejected rejected)
                || !(rejected.is(LsRjt.NOT_ALLOWED) || rejected.is(LsRjt.AUTHENTICATION_REQUIRED))) {
            return false;
        }
        if (!hasFailed(portId)) {
            String why = rejected.is(LsRjt.NOT_ALLOWED) ? " does not allow this port name" : " requires DH-CHAP";
            remember(portId, "the port at " + PortId.format(portId) + why);
        }
        return true;
    }

    private void remember(int portId, String why) {
        failures.put(portId, why);
        if (failures.size() > Logins.MAX_LOGINS) {
            failures.remove(failures.keySet().iterator().next());
        }
    }

    void forgetFailure(int portId) {
        failures.remove(portId);
    }

    boolean hasFailed(int portId) {
        return failures.containsKey(portId);
    }

    /** One message for each address whose login failed because of the allow list or DH-CHAP. */
    public List<String> failures() {
        return List.copyOf(failures.values());
    }
}
