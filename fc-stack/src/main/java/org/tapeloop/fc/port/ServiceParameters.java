package org.tapeloop.fc.port;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.link.Link;

/** The login parameters that a port offers: the L700 manual's tables 5-6, 5-7, 5-16 and 5-17. */
final class ServiceParameters {
    private static final int FC_PH_VERSIONS = 0x0909;
    private static final int RECEIVE_BYTES = 0x0800;
    private static final int CONCURRENT_SEQUENCES = 0x00FF;
    private static final int OFFSET_CATEGORIES = 0x0003;
    private static final int E_D_TOV_MILLIS = 2000;
    private static final int ERROR_POLICY = 0x0800;

    /** Our choice. The manual's BB_Credit of zero is for a loop, and an N_Port must offer some. */
    private static final int N_PORT_CREDIT = 16;

    private ServiceParameters() {}

    static int receiveBytes(Link link) {
        return Math.min(RECEIVE_BYTES, link.maxPayloadBytes() & ~3);
    }

    static LoginParameters portLogin(PortIdentity identity, boolean loop, int receiveBytes, boolean security) {
        return new LoginParameters(
                common(
                        loop,
                        LoginParameters.Common.CONTINUOUS_OFFSET | (security ? LoginParameters.Common.SECURITY : 0),
                        receiveBytes,
                        CONCURRENT_SEQUENCES << 16 | OFFSET_CATEGORIES,
                        E_D_TOV_MILLIS),
                identity.portName(),
                identity.nodeName(),
                new LoginParameters.Class3(
                        LoginParameters.Class3.VALID, ERROR_POLICY, receiveBytes, CONCURRENT_SEQUENCES, 1));
    }

    static LoginParameters fabricLogin(PortIdentity identity, boolean loop, int receiveBytes) {
        int options = LoginParameters.Class3.VALID | LoginParameters.Class3.SEQUENTIAL_DELIVERY;
        return new LoginParameters(
                common(loop, 0, receiveBytes, 0, 0),
                identity.portName(),
                identity.nodeName(),
                new LoginParameters.Class3(options, 0, receiveBytes, CONCURRENT_SEQUENCES, 1));
    }

    private static LoginParameters.Common common(boolean loop, int features, int receiveBytes, int word2, int eDTov) {
        return new LoginParameters.Common(
                FC_PH_VERSIONS,
                loop ? 0 : N_PORT_CREDIT,
                features | (loop ? LoginParameters.Common.ALTERNATE_CREDIT : 0),
                receiveBytes,
                word2,
                eDTov);
    }

    /** Why a port login with these parameters cannot be made, if it cannot. */
    static @Nullable LsRjt fault(LoginParameters offered, PortIdentity own) {
        if (offered.common().has(LoginParameters.Common.F_PORT)) {
            return LsRjt.INVALID_COMMON_PARAMETERS;
        }
        if (!offered.class3().isValid()) {
            return LsRjt.INVALID_OPTIONS;
        }
        if (offered.receiveBytes() < LoginParameters.MIN_RECEIVE_BYTES) {
            return LsRjt.INVALID_DATA_FIELD_SIZE;
        }
        return offered.portName().bits() == 0 || offered.portName().equals(own.portName())
                ? LsRjt.INVALID_PORT_NAME
                : null;
    }
}
