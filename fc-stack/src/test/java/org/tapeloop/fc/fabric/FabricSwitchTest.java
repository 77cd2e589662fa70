package org.tapeloop.fc.fabric;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkEvent;

class FabricSwitchTest extends SwitchRig {
    private static final String PLOGI = Hex.login("03", HOST);

    @Test
    void acceptsFlogiAsAnFPortWithNpiv() {
        ScriptedLink.Sent reply = link().ask(0, PortId.F_PORT, Hex.login("04", HOST));

        assertThat(reply.payload())
                .isEqualTo(Hex.plain("02000000 20090010 30000840 00002710 000007d0 300104f012345600 300004f012345600"
                        + Hex.zeros(32) + "8800" + Hex.zeros(46)));
        assertThat(reply.header().sId()).isEqualTo(0xFFFFFE);
        assertThat(PortId.format(reply.header().dId())).isEqualTo("01.03.ef");
    }

    @Test
    void anAddressDependsOnTheNameAndNotOnTheOrder() {
        AddressPlan forward = new AddressPlan();
        AddressPlan backward = new AddressPlan();
        List<Integer> first = IntStream.range(0, 21)
                .mapToObj(n -> forward.assign(new Wwn(DRIVE + n), id -> true))
                .toList();

        for (int n = 20; n >= 0; n--) {
            assertThat(backward.assign(new Wwn(DRIVE + n), id -> true)).isEqualTo(first.get(n));
        }
    }

    @Test
    void namesThatClashGetDifferentAddressesAndThoseInUseAreNeverGivenAway() {
        AddressPlan plan = new AddressPlan();
        SplittableRandom random = new SplittableRandom(1);
        Map<Integer, Wwn> inUse = new HashMap<>();
        for (int n = 0; n < 1000; n++) {
            Wwn name = new Wwn(random.nextLong());
            assertThat(inUse.put(plan.assign(name, inUse::containsKey), name)).isNull();
        }
        for (int n = 0; n < 10_000; n++) {
            int passing = plan.assign(new Wwn(random.nextLong()), inUse::containsKey);
            assertThat(passing).isBetween(0x010200, 0x01FFFF);
            assertThat(inUse.get(passing)).isNull();
        }

        inUse.forEach((portId, name) ->
                assertThat(plan.assign(name, inUse::containsKey)).isEqualTo(portId));
    }

    @Test
    void refusesBadLoginsWithTheirReasons() {
        port(DRIVE);
        ScriptedLink link = link();
        String good = Hex.plain(Hex.login("04", HOST));

        assertThat(refusal(link, 0, Hex.login("04", DRIVE)))
                .as("a name that is in use")
                .isEqualTo("030d");
        assertThat(refusal(link, 0, Hex.login("04", 0))).isEqualTo("030d");
        assertThat(refusal(link, 0, Hex.login("04", HOST, 128))).isEqualTo("0307");
        assertThat(refusal(link, 0, good.replace("8800", "0000"))).isEqualTo("0301");
        assertThat(refusal(link, 0, good.replace("80000840", "10000840"))).isEqualTo("030f");
        assertThat(refusal(link, 0, good.substring(0, 200))).isEqualTo("032d");
        assertThat(refusal(link, 0x123456, good)).isEqualTo("031f");
        assertThat(refusal(link, 0, Hex.login("51", HOST)))
                .as("FDISC before FLOGI")
                .isEqualTo("091e");
        assertThat(statistics.loggedInPorts).hasValue(1);
    }

    private static String refusal(ScriptedLink link, int sId, String login) {
        String reply = link.ask(sId, PortId.F_PORT, login).payload();
        assertThat(reply).startsWith("0100000000");
        return reply.substring(10, 14);
    }

    @Test
    void boundsTheLoginsOfOnePortAndOfTheFabric() {
        for (int group = 0; group < 5; group++) {
            long base = DRIVE + 1000L * (group + 1);
            ScriptedLink link = port(base);
            int room = group < 4 ? 255 : 4;
            for (int n = 1; n < room; n++) {
                assertThat(link.ask(0, PortId.F_PORT, Hex.login("51", base + n)).payload())
                        .startsWith("02");
            }
            assertThat(refusal(link, 0, Hex.login("51", base + room))).isEqualTo("0929");
        }
        assertThat(statistics.loggedInPorts).hasValue(1024);
    }

    @Test
    void aNewFlogiEndsTheFurtherLoginsOfItsLink() {
        ScriptedLink link = port(HOST);
        int first = link.portId;
        link.ask(0, PortId.F_PORT, Hex.login("51", OTHER));

        assertThat(link.logIn(0, HOST).portId).isEqualTo(first);
        assertThat(statistics.loggedInPorts).hasValue(1);
    }

    @Test
    void routesOnlyWhatComesFromItsOwnersLink() {
        ScriptedLink host = port(HOST);
        ScriptedLink drive = port(DRIVE);
        ScriptedLink small = link();
        int smallId = small.ask(0, PortId.F_PORT, Hex.login("04", OTHER, 1024))
                .header()
                .dId();

        sendData(host, host.portId, drive.portId);
        sendData(small, host.portId, drive.portId);
        sendData(host, 0x01FFFF, drive.portId);
        sendData(host, PortId.FABRIC_CONTROLLER, drive.portId);
        sendData(host, host.portId, 0x01FFFF);
        sendData(host, host.portId, smallId);

        assertThat(drive.sent).hasSize(1);
        assertThat(small.sent).isEmpty();
        assertThat(Stream.of(Drop.MISADDRESSED, Drop.NOT_LOGGED_IN, Drop.NO_ROUTE, Drop.OVERSIZED)
                        .map(statistics.drops::get))
                .containsExactly(1L, 2L, 1L, 1L);
    }

    @Test
    void zoningHidesAPortFromRoutingQueriesAndRscn() {
        ScriptedLink blind = port(BLIND).subscribe();
        ScriptedLink hidden = port(HIDDEN).registerFcp();
        letChangesGather();
        sendData(blind, blind.portId, hidden.portId);

        assertThat(blind.sent).isEmpty();
        assertThat(hidden.sent).isEmpty();
        assertThat(blind.query("01710000", "00000008")).isEqualTo("8001000000090700");
        assertThat(blind.query("01120000", "%08x".formatted(hidden.portId))).isEqualTo("8001000000090100");
    }

    @Test
    void reportsAPortThatComesAndGoesToThoseThatAsked() {
        ScriptedLink host = port(HOST).subscribe();
        ScriptedLink deaf = port(OTHER);
        ScriptedLink drive = port(DRIVE).registerFcp();
        String rscn = "61040008%08x".formatted(drive.portId);
        letChangesGather();

        assertThat(host.sent.getFirst().header().sId()).isEqualTo(0xFFFFFD);
        assertThat(host.sent.getFirst().payload()).isEqualTo(rscn);
        host.accept(host.sent.remove());
        drive.registerFcp();
        letChangesGather();
        assertThat(host.sent).as("nothing has changed").isEmpty();

        assertThat(drive.ask(drive.portId, PortId.F_PORT, "05000000 %08x %016x".formatted(drive.portId, DRIVE))
                        .payload())
                .isEqualTo("02000000");
        letChangesGather();
        assertThat(host.sent).extracting(ScriptedLink.Sent::payload).containsExactly(rscn);
        assertThat(deaf.sent).isEmpty();
    }

    @Test
    void aPortThatIgnoresRscnGetsThreeAndManyChangesBecomeOne() {
        ScriptedLink host = port(HOST).subscribe();
        for (int n = 0; n < 40; n++) {
            port(DRIVE + 100 + n).registerFcp();
        }
        scheduler.advance(Duration.ofMinutes(1));

        assertThat(host.sent).extracting(ScriptedLink.Sent::payload).hasSize(3).containsOnly("6104000803000000");
    }

    @Test
    void aClearedRegistrationHearsNothing() {
        ScriptedLink host = port(HOST).subscribe();
        host.ask(host.portId, PortId.FABRIC_CONTROLLER, "62000000 000000ff");
        port(DRIVE).registerFcp();
        letChangesGather();

        assertThat(host.sent).isEmpty();
    }

    @Test
    void logsADepartedHostOutOfItsTargetsAndKeepsTheReplyFromItsNextLogin() {
        ScriptedLink host = port(HOST);
        ScriptedLink drive = port(DRIVE);
        ScriptedLink subscriber = port(OTHER).subscribe();
        ScriptedLink stranger = port(HIDDEN);
        for (ScriptedLink partner : List.of(drive, subscriber)) {
            host.sendEls(host.portId, partner.portId, PLOGI);
            partner.sent.clear();
        }

        host.raise(new LinkEvent.Down());
        ScriptedLink.Sent logo = drive.sent.remove();
        host.logIn(0, HOST);
        drive.accept(logo);

        assertThat(logo.header().sId()).isEqualTo(host.portId);
        assertThat(logo.payload()).isEqualTo("05000000%08x2000525400fc0001".formatted(host.portId));
        assertThat(List.of(host, subscriber, stranger))
                .allSatisfy(link -> assertThat(link.sent).isEmpty());
    }

    /** The target had no login when it sent the LOGO, and has one from the PLOGI. AUTH_ELS or PRLI follows that. */
    @ParameterizedTest
    @ValueSource(strings = {"90000b01", "20100014"})
    void logsOutAHostWhosePlogiCrossedTheTargetsLogo(String next) {
        ScriptedLink host = port(HOST);
        ScriptedLink drive = port(DRIVE);
        host.sendEls(host.portId, drive.portId, PLOGI);
        drive.sendEls(drive.portId, host.portId, "05000000 %08x %016x".formatted(drive.portId, DRIVE));
        host.sendEls(host.portId, drive.portId, next);
        drive.sent.clear();

        host.raise(new LinkEvent.Down());
        assertThat(drive.sent)
                .extracting(ScriptedLink.Sent::payload)
                .containsExactly("05000000%08x2000525400fc0001".formatted(host.portId));
    }

    @Test
    void holdsASenderUntilItsDestinationEases() {
        ScriptedLink host = port(HOST);
        ScriptedLink drive = port(DRIVE);
        drive.writable = false;
        sendData(host, host.portId, drive.portId);
        drive.raise(new LinkEvent.Writable());
        assertThat(host.receiving).isFalse();

        drive.writable = true;
        drive.raise(new LinkEvent.Writable());
        assertThat(host.receiving).isTrue();
    }

    @Test
    void releasesASenderWhoseDestinationLeaves() {
        ScriptedLink host = port(HOST);
        ScriptedLink drive = port(DRIVE);
        drive.writable = false;
        sendData(host, host.portId, drive.portId);
        drive.raise(new LinkEvent.Down());

        assertThat(host.receiving).isTrue();
    }

    @Test
    void refusesServicesThatItDoesNotHave() {
        ScriptedLink host = port(HOST);

        assertThat(host.ask(host.portId, 0xFFFFFB, PLOGI).payload()).isEqualTo("01000000000b0000");
        assertThat(host.ask(host.portId, 0xFFFFFD, "0e000000").payload()).isEqualTo("01000000000b0000");
    }

    @Test
    void answersEchoAndRnidAtItsOwnAddresses() {
        ScriptedLink host = port(HOST);
        String data = "a5".repeat(2000);

        for (int server : new int[] {0xFFFFFE, 0xFFFFFD, 0xFFFFFC, 0xFFFFFA}) {
            assertThat(host.ask(host.portId, server, "10000000" + data).payload())
                    .isEqualTo("02000000" + data);
        }
        assertThat(host.ask(host.portId, 0xFFFFFE, "78000000 df000000").payload())
                .isEqualTo(Hex.plain("02000000 df100034 300104f012345600 300004f012345600 %s 00000004 %s"
                        .formatted(Hex.zeros(16), Hex.zeros(32))));
        assertThat(host.ask(host.portId, 0xFFFFFD, "78000000 00000000").payload())
                .isEqualTo(Hex.plain("02000000 00100000 3ffd04f012345600 300004f012345600"));
        assertThat(host.ask(host.portId, 0xFFFFFE, "78000000").payload()).isEqualTo("0100000000032d00");
        assertThat(host.ask(host.portId, 0xFFFFFB, "10000000").payload()).isEqualTo("01000000000b0000");
    }

    @Test
    void survivesRandomRequests() {
        ScriptedLink host = port(HOST);
        SplittableRandom random = new SplittableRandom(4);
        int[] rCtls = {0x22, 0x23, 0x02, 0x32, 0x81, 0x06};
        int[] types = {0x00, 0x01, 0x08, 0x20};
        int[] commands = {0x03, 0x04, 0x05, 0x51, 0x62, 0x01};
        for (int n = 0; n < 5_000; n++) {
            byte[] payload = new byte[1 + random.nextInt(115)];
            random.nextBytes(payload);
            payload[0] = (byte) commands[random.nextInt(commands.length)];
            host.inject(Hex.frame("%02x%06x 00%06x %02x290000 00000000 0001ffff 00000000 %s"
                    .formatted(
                            rCtls[random.nextInt(rCtls.length)],
                            0xFFFFFC + random.nextInt(3),
                            random.nextBoolean() ? 0 : host.portId,
                            types[random.nextInt(types.length)],
                            HexFormat.of().formatHex(payload))));
        }
        host.sent.clear();

        assertThat(host.query("01120000", "%08x".formatted(host.portId))).endsWith("2000525400fc0001");
    }
}
