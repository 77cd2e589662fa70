package org.tapeloop.iscsi;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.iscsi.Header.Field;
import org.tapeloop.scsi.sam.Initiator;

/** The login phase of one connection (RFC 7143, 6.3). The target agrees to every change of stage that it safely can. */
final class Login {
    private static final int SECURITY = 0;
    private static final int OPERATIONAL = 1;
    private static final int FULL_FEATURE = 3;
    private static final int STAGE_MASK = 3;
    private static final int CURRENT_STAGE_SHIFT = 2;

    /** They need no answer, and some initiators repeat them in each stage. */
    private static final Set<String> NAMES = Set.of("InitiatorName", "InitiatorAlias", "TargetName", "SessionType");

    /**
     * Who is logging in, and to what.
     *
     * @param target null for a discovery session
     */
    record Parties(Initiator.Iscsi initiator, @Nullable IscsiTarget target, Authentication authentication) {}

    private final Portal portal;
    private final Connection connection;
    private final PduWriter out;
    private final Parameters parameters = new Parameters();
    private final TextKeys request = new TextKeys();
    private final Map<String, String> offered = new HashMap<>();
    private @Nullable Header first;
    private @Nullable Parties parties;
    private String initiatorName = "an initiator";
    private int stage;
    private int textBytes;

    Login(Portal portal, Connection connection, PduWriter out) {
        this.portal = portal;
        this.connection = connection;
        this.out = out;
    }

    /** Borrows the data. Returns the session once the login is complete. */
    @Nullable
    Session onPdu(Header header, ByteBuf data) throws ProtocolError {
        if (first == null) {
            if (header.opcode() != Header.LOGIN) {
                throw new ProtocolError(null, "it did not begin with a login");
            }
            first = header;
            stage = currentStage(header);
            out.start(header);
        }
        try {
            check(first, header);
            return answer(header, data);
        } catch (LoginFailure e) {
            refuse(header, e);
            return null;
        }
    }

    /** Answers bad input with a login response, since a Reject belongs to the full feature phase. */
    void onError(Header header, ProtocolError error) {
        refuse(header, new LoginFailure(LoginStatus.INITIATOR_ERROR, String.valueOf(error.getMessage())));
    }

    private void refuse(Header header, LoginFailure failure) {
        portal.logins.increment(failure.status);
        out.respond(response(header, 0, header.get(Field.TSIH)).set(Field.LOGIN_STATUS, failure.status.code));
        connection.fail("the login of " + initiatorName + " is refused: " + failure.getMessage());
    }

    private void check(Header leading, Header header) throws LoginFailure, ProtocolError {
        if (header.opcode() != Header.LOGIN) {
            throw new LoginFailure(LoginStatus.INVALID_DURING_LOGIN, "it sent another kind of PDU");
        }
        if (header.get(Field.VERSION_MIN) != 0) {
            throw new LoginFailure(LoginStatus.UNSUPPORTED_VERSION, "it does not speak version 0");
        }
        if (header.isid() != leading.isid()
                || header.get(Field.TSIH) != leading.get(Field.TSIH)
                || header.get(Field.CID) != leading.get(Field.CID)) {
            throw new ProtocolError("it changed its ISID, TSIH or CID");
        }
        int next = nextStage(header);
        boolean mayTransit =
                !header.has(Header.CONTINUE) && next > stage && (next == OPERATIONAL || next == FULL_FEATURE);
        if (currentStage(header) != stage || stage > OPERATIONAL || (header.has(Header.FINAL) && !mayTransit)) {
            throw new ProtocolError("its stages are out of order");
        }
    }

    private @Nullable Session answer(Header header, ByteBuf data) throws LoginFailure, ProtocolError {
        textBytes += data.readableBytes();
        if (textBytes > Limits.TEXT_BYTES) {
            throw new ProtocolError("the text is over the limit");
        }
        request.append(data);
        int flags = stage << CURRENT_STAGE_SHIFT;
        if (header.has(Header.CONTINUE)) {
            out.respond(response(header, flags, header.get(Field.TSIH)));
            return null;
        }
        Map<String, String> keys = request.takePairs();
        TextKeys reply = new TextKeys();
        if (parties == null) {
            parties = identify(header, keys);
            if (parties.target != null) {
                reply.add("TargetPortalGroupTag", IscsiTarget.PORTAL_GROUP_TAG);
            }
        }
        authenticate(parties.authentication, header, keys, reply);
        negotiate(keys, reply);
        ByteBuf text = reply.takeBytes();
        if (text.readableBytes() > Limits.DEFAULT_SEGMENT_BYTES) {
            throw new ProtocolError("it offers too many keys");
        }
        if (header.has(Header.FINAL) && parties.authentication.isSatisfied()) {
            stage = nextStage(header);
            flags |= Header.FINAL | stage;
        }
        Session session = stage == FULL_FEATURE ? portal.open(connection, out, header, parties, parameters) : null;
        out.respond(response(header, flags, session == null ? header.get(Field.TSIH) : session.tsih), text);
        return session;
    }

    private Parties identify(Header header, Map<String, String> keys) throws LoginFailure, ProtocolError {
        initiatorName = name(keys, "InitiatorName");
        if (!portal.gate.knows(initiatorName)) {
            throw new LoginFailure(LoginStatus.AUTHORIZATION_FAILURE, "it is not on the allow list");
        }
        IscsiTarget target = switch (keys.getOrDefault("SessionType", "Normal")) {
            case "Discovery" -> null;
            case "Normal" -> findTarget(name(keys, "TargetName"));
            default -> throw new LoginFailure(LoginStatus.SESSION_TYPE_NOT_SUPPORTED, "its session type is unknown");
        };
        return new Parties(
                new Initiator.Iscsi(initiatorName, header.isid()),
                target,
                new Authentication(portal.gate.secretsOf(initiatorName), portal.random));
    }

    private IscsiTarget findTarget(String name) throws LoginFailure {
        IscsiTarget target = portal.targets().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new LoginFailure(LoginStatus.NOT_FOUND, "there is no target " + name));
        if (!portal.gate.admits(initiatorName, target.port())) {
            throw new LoginFailure(LoginStatus.AUTHORIZATION_FAILURE, "it is given no device at " + target.port());
        }
        return target;
    }

    private static String name(Map<String, String> keys, String key) throws LoginFailure, ProtocolError {
        String value = keys.get(key);
        if (value == null) {
            throw new LoginFailure(LoginStatus.MISSING_PARAMETER, "it sent no " + key);
        }
        return IscsiName.normalize(value).orElseThrow(() -> new ProtocolError(key + " is not an iSCSI name"));
    }

    private void authenticate(Authentication authentication, Header header, Map<String, String> keys, TextKeys reply)
            throws LoginFailure {
        if (stage == SECURITY) {
            authentication.answer(keys, reply);
        } else {
            keys.keySet().stream().filter(Authentication::owns).forEach(key -> reply.add(key, TextKeys.REJECT));
        }
        boolean skips = stage != SECURITY || (header.has(Header.FINAL) && !authentication.hasBegun());
        if (skips && !authentication.isSatisfied()) {
            throw new LoginFailure(LoginStatus.AUTHENTICATION_FAILURE, "it must use CHAP");
        }
    }

    private void negotiate(Map<String, String> keys, TextKeys reply) throws ProtocolError {
        // FirstBurstLength is answered last, since it may not exceed a MaxBurstLength that comes after it.
        List<Map.Entry<String, String>> offers = new ArrayList<>(keys.entrySet());
        offers.sort(Comparator.comparing(offer -> offer.getKey().equals(Parameters.FIRST_BURST_LENGTH)));
        for (Map.Entry<String, String> offer : offers) {
            String key = offer.getKey();
            String earlier = offered.put(key, offer.getValue());
            if (earlier != null && !(NAMES.contains(key) && earlier.equals(offer.getValue()))) {
                throw new ProtocolError(key + " is given twice");
            }
            if (key.equals(Parameters.SEGMENT_LENGTH)) {
                parameters.declareSegmentLength(offer.getValue());
            } else if (!NAMES.contains(key) && !Authentication.owns(key)) {
                reply.add(key, parameters.negotiate(key, offer.getValue()));
            }
        }
        if (stage == OPERATIONAL && parameters.receiveSegmentBytes != Limits.SEGMENT_BYTES) {
            parameters.receiveSegmentBytes = Limits.SEGMENT_BYTES;
            reply.add(Parameters.SEGMENT_LENGTH, Limits.SEGMENT_BYTES);
        }
    }

    private static Header response(Header request, int flags, int tsih) {
        return Header.of(Header.LOGIN_RESPONSE, flags, request.taskTag()).session(request.isid(), tsih);
    }

    private static int currentStage(Header header) {
        return header.get(Field.FLAGS) >> CURRENT_STAGE_SHIFT & STAGE_MASK;
    }

    private static int nextStage(Header header) {
        return header.get(Field.FLAGS) & STAGE_MASK;
    }
}
