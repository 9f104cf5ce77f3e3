<!-- The user for Grafana and analysts. readonly 2 lets the plugin set max_execution_time. -->
<clickhouse>
    <profiles>
        <reader>
            <readonly>2</readonly>
        </reader>
    </profiles>
    <users>
        <reader>
            <password from_env="READER_PASSWORD"/>
            <profile>reader</profile>
            <networks>
                <ip>::/0</ip>
            </networks>
            <grants>
                <query>GRANT SELECT ON riskmon.*</query>
            </grants>
        </reader>
    </users>
</clickhouse>
