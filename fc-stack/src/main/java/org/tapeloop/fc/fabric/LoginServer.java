package org.tapeloop.fc.fabric;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.exchange.Request;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.statistics.LogoutCause;

/**
 * FLOGI, FDISC and LOGO at FFFFFEh. A port name belongs to the switch port where it logged in first, until it leaves,
 * so that nobody can push a library port off the fabric by using its name.
 */
final class LoginServer {
    /** Addresses behind one F_Port, as NPIV allows them. */
    static final int MAX_LOGINS_PER_PORT = 255;

    private static final int VERSIONS = 0x2009;
    private static final int BB_CREDIT = 16;
    private static final int NPIV_ASSIGNMENT = 0x2000;
    private static final int SERVER_SEQUENCES = 0xFF;
    private static final int ALL_OFFSET_CATEGORIES = 0xFF;

    private final FabricSwitch fabric;
    private final Directory directory;
    private final AddressPlan addresses = new AddressPlan();

    LoginServer(FabricSwitch fabric, Directory directory) {
        this.fabric = fabric;
        this.directory = directory;
    }

    static boolean isLogin(Frame frame) {
        if (frame.header().dId() != PortId.F_PORT || frame.header().type() != FcType.ELS) {
            return false;
        }
        ElsCommand command = ElsCommand.ofRequest(frame);
        return command == ElsCommand.FLOGI || command == ElsCommand.FDISC;
    }

    void logIn(SwitchPort ingress, Request request) throws MalformedFrameException {
        LoginParameters offered = LoginParameters.read(request.payload());
        boolean further = ElsCommand.of(request.payload()) == ElsCommand.FDISC;
        int sId = request.header().sId();
        int loopId = AddressPlan.LOOP | (sId & 0xFF);
        // A FLOGI ends every earlier login on its link. On a loop it ends only that of its own AL_PA.
        List<NxPort> replaced = ingress.logins().stream()
                .filter(port -> port.portName.equals(offered.portName())
                        || (ingress instanceof FlPort ? port.portId == loopId : !further))
                .toList();
        LsRjt refusal = further ? furtherLoginFault(ingress, sId) : addressFault(ingress, sId);
        if (refusal == null) {
            refusal = parameterFault(ingress, offered, replaced.size());
        }
        if (refusal != null) {
            request.reject(refusal);
            return;
        }
        fabric.logOut(replaced, LogoutCause.NEW_LOGIN);
        int portId = ingress instanceof FlPort
                ? loopId
                : addresses.assign(offered.portName(), id -> directory.find(id) != null);
        NxPort port = new NxPort(portId, offered, ingress);
        fabric.logIn(port);
        request.accept(fabricParameters(ingress).encode(ElsCommand.LS_ACC), port.routeFrom(PortId.F_PORT));
    }

    private static @Nullable LsRjt addressFault(SwitchPort ingress, int sId) {
        boolean valid = ingress instanceof FlPort loop
                ? loop.isOnLoop(sId) && (sId >>> 8 == 0 || sId >>> 8 == AddressPlan.LOOP >>> 8)
                : sId == 0 || ingress.logins().stream().anyMatch(port -> port.portId == sId);
        return valid ? null : LsRjt.INVALID_PORT_ID;
    }

    private static @Nullable LsRjt furtherLoginFault(SwitchPort ingress, int sId) {
        if (ingress instanceof FlPort || sId != 0) {
            return LsRjt.REQUEST_NOT_SUPPORTED;
        }
        return ingress.logins().isEmpty() ? LsRjt.LOGIN_REQUIRED : null;
    }

    private @Nullable LsRjt parameterFault(SwitchPort ingress, LoginParameters offered, int replaced) {
        Wwn portName = offered.portName();
        if (offered.common().has(LoginParameters.Common.F_PORT)) {
            return LsRjt.INVALID_COMMON_PARAMETERS;
        }
        if (!offered.class3().isValid()) {
            return LsRjt.INVALID_OPTIONS;
        }
        if (offered.common().receiveBytes() < LoginParameters.MIN_RECEIVE_BYTES) {
            return LsRjt.INVALID_DATA_FIELD_SIZE;
        }
        if (portName.bits() == 0
                || !directory
                        .matching(port -> port.portName.equals(portName) && port.switchPort != ingress)
                        .isEmpty()) {
            return LsRjt.INVALID_PORT_NAME;
        }
        boolean full = directory.size() - replaced >= Directory.MAX_LOGINS
                || ingress.logins().size() - replaced >= MAX_LOGINS_PER_PORT;
        return full ? LsRjt.TOO_MANY_LOGINS : null;
    }

    private LoginParameters fabricParameters(SwitchPort port) {
        boolean loop = port instanceof FlPort;
        return new LoginParameters(
                new LoginParameters.Common(
                        VERSIONS,
                        loop ? 0 : BB_CREDIT,
                        LoginParameters.Common.F_PORT
                                | (loop ? LoginParameters.Common.ALTERNATE_CREDIT : NPIV_ASSIGNMENT),
                        port.maxPayloadBytes(),
                        (int) FabricSwitch.R_A_TOV.toMillis(),
                        (int) FabricSwitch.E_D_TOV.toMillis()),
                port.name,
                fabric.name(),
                new LoginParameters.Class3(
                        LoginParameters.Class3.VALID | LoginParameters.Class3.SEQUENTIAL_DELIVERY, 0, 0, 0, 0));
    }

    void logOut(NxPort port, Request request) throws MalformedFrameException {
        if (!Logo.read(request.payload()).portName().equals(port.portName)) {
            request.reject(LsRjt.INVALID_PORT_NAME);
            return;
        }
        request.accept(ElsCommand.LS_ACC.payload());
        fabric.logOut(List.of(port), LogoutCause.LOGO_RECEIVED);
    }

    /** PLOGI with a server. The servers keep nothing of it: they answer any port that is logged in to the fabric. */
    void acceptServerLogin(NxPort port, Request request) throws MalformedFrameException {
        LoginParameters.read(request.payload());
        int receiveBytes = port.switchPort.maxPayloadBytes();
        LoginParameters server = new LoginParameters(
                new LoginParameters.Common(
                        VERSIONS,
                        0,
                        LoginParameters.Common.CONTINUOUS_OFFSET,
                        receiveBytes,
                        SERVER_SEQUENCES << 16 | ALL_OFFSET_CATEGORIES,
                        (int) FabricSwitch.E_D_TOV.toMillis()),
                fabric.serverName(request.header().dId()),
                fabric.name(),
                new LoginParameters.Class3(LoginParameters.Class3.VALID, 0, receiveBytes, SERVER_SEQUENCES, 1));
        request.accept(server.encode(ElsCommand.LS_ACC));
    }
}
