import QtQuick
import "dist/client.js" as Client

Rectangle {
    id: dashboard

    required property string url
    // XMLHttpRequest keeps a whole response, so the dashboard asks for a minute at a time.
    property int updatesPerCall: 600
    // Whether to call again when a call ends.
    property bool live: true
    property string problem: "Connecting"

    signal callEnded()

    function connect() {
        Client.watch(url, updatesPerCall, show, function (reason) {
            problem = reason;
            retry.interval = reason ? 1000 : 1;
            retry.start();
            callEnded();
        });
    }

    // The next update is parsed into the same message, so this copies out what it shows.
    function show(state) {
        problem = "";
        speed.fraction = state.speedKmh / 160;
        speed.figure = Math.round(state.speedKmh);
        if (state.fuel) {
            fuel.fraction = state.fuel.percent / 100;
            fuel.figure = Math.round(state.fuel.percent) + "%";
            fuel.caption = state.fuel.rangeKm + " km";
        }
        if (state.navigation) {
            const maneuver = state.navigation.maneuver;
            arrow.text = maneuver === Client.Maneuver.LEFT ? "↰" : maneuver === Client.Maneuver.RIGHT ? "↱" : "↑";
            distance.text = state.navigation.distanceM + " m";
            road.text = state.navigation.road.toString();
        }
    }

    width: 880
    height: 380
    color: "#10151d"
    Component.onCompleted: connect()

    Timer { id: retry; onTriggered: if (dashboard.live) dashboard.connect() }

    Dial { id: fuel; x: 40; y: 105; width: 200; tint: "#f5b53f" }
    Dial { id: speed; x: 285; y: 45; width: 310; tint: "#4cc9f0"; caption: "km/h" }

    Column {
        x: 640
        y: 100
        width: 200

        Line { id: arrow; color: "#5fd68b"; font.pixelSize: 92 }
        Line { id: distance; color: "#f2f5f9"; font { pixelSize: 36; bold: true } }
        Line { id: road; color: "#93a1b5"; font.pixelSize: 19 }
    }

    Line { y: 345; text: dashboard.problem; color: "#f26d6d"; font.pixelSize: 15 }

    component Line: Text {
        width: parent.width
        horizontalAlignment: Text.AlignHCenter
        textFormat: Text.PlainText
        elide: Text.ElideRight
    }
}
