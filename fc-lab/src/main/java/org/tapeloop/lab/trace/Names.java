package org.tapeloop.lab.trace;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The standards' names for codes, including those that Tapeloop neither sends nor answers. */
final class Names {
    static final Map<Integer, String> ELS = table("""
            01 LS_RJT, 02 ACC, 03 PLOGI, 04 FLOGI, 05 LOGO, 06 ABTX, 07 RCS, 08 RES, 09 RSS, 0A RSI, 0B ESTS, 0C ESTC, 0D ADVC,
            0E RTV, 0F RLS, 10 ECHO, 11 TEST, 12 RRQ, 13 REC, 14 SRR, 16 FPIN, 18 RDP, 19 RDF, 20 PRLI, 21 PRLO, 22 SCN, 23 TPLS,
            24 TPRLO, 50 PDISC, 51 FDISC, 52 ADISC, 53 RNC, 56 RPS, 57 RPL, 60 FAN, 61 RSCN, 62 SCR, 70 LINIT, 71 LPC, 72 LSTS,
            78 RNID, 79 RLIR, 7A LIRR, 90 AUTH_ELS""");

    static final Map<Integer, String> LOOP_INITIALIZATION =
            table("01 LISM, 02 LIFA, 03 LIPA, 04 LIHA, 05 LISA, 06 LIRP, 07 LILP");

    static final Map<Integer, String> BLS = table("80 NOP, 81 ABTS, 82 RMC, 84 BA_ACC, 85 BA_RJT, 86 PRMT");

    static final Map<Integer, String> STATUS = table("""
            00 GOOD, 02 CHECK CONDITION, 04 CONDITION MET, 08 BUSY, 18 RESERVATION CONFLICT, 28 TASK SET FULL, 30 ACA ACTIVE,
            40 TASK ABORTED""");

    /** SPC and SSC, and the SMC codes that those leave free. */
    static final Map<Integer, String> OPCODES = table("""
            00 TEST UNIT READY, 01 REWIND, 03 REQUEST SENSE, 04 FORMAT MEDIUM, 05 READ BLOCK LIMITS,
            07 INITIALIZE ELEMENT STATUS, 08 READ(6), 0A WRITE(6), 0B SET CAPACITY, 0F READ REVERSE, 10 WRITE FILEMARKS, 11 SPACE,
            12 INQUIRY, 13 VERIFY, 14 RECOVER BUFFERED DATA, 15 MODE SELECT(6), 16 RESERVE(6), 17 RELEASE(6), 19 ERASE,
            1A MODE SENSE(6), 1B LOAD UNLOAD, 1C RECEIVE DIAGNOSTIC RESULTS, 1D SEND DIAGNOSTIC, 1E PREVENT ALLOW MEDIUM REMOVAL,
            25 READ CAPACITY(10), 28 READ(10), 2A WRITE(10), 2B LOCATE(10), 34 READ POSITION,
            37 INITIALIZE ELEMENT STATUS WITH RANGE, 3B WRITE BUFFER, 3C READ BUFFER, 44 REPORT DENSITY SUPPORT, 4C LOG SELECT,
            4D LOG SENSE, 55 MODE SELECT(10), 56 RESERVE(10), 57 RELEASE(10), 5A MODE SENSE(10), 5E PERSISTENT RESERVE IN,
            5F PERSISTENT RESERVE OUT, 8C READ ATTRIBUTE, 8D WRITE ATTRIBUTE, 91 SPACE(16), 92 LOCATE(16), A0 REPORT LUNS,
            A2 SECURITY PROTOCOL IN, A3 MAINTENANCE IN, A4 MAINTENANCE OUT, A5 MOVE MEDIUM, A6 EXCHANGE MEDIUM,
            B5 SECURITY PROTOCOL OUT, B6 SEND VOLUME TAG, B8 READ ELEMENT STATUS, E7 INITIALIZE ELEMENT STATUS WITH RANGE""");

    /** Where a changer gives a code another meaning. */
    static final Map<Integer, String> CHANGER_OPCODES = table(
            "01 REZERO UNIT, 1B OPEN/CLOSE IMPORT/EXPORT ELEMENT, 2B POSITION TO ELEMENT, B5 REQUEST VOLUME ELEMENT ADDRESS");

    private Names() {}

    static String of(Map<Integer, String> names, int code) {
        String name = names.get(code);
        return name != null ? name : "%02Xh".formatted(code);
    }

    static String words(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static Map<Integer, String> table(String rows) {
        return Stream.of(rows.split(",\\s+", -1))
                .collect(Collectors.toUnmodifiableMap(
                        row -> Integer.parseInt(row.substring(0, 2), 16), row -> row.substring(3)));
    }
}
